/* Criterion as clang-tidy sees it. In the real one each expectation splits a test's path in three,
 * and the analyzer spends its whole budget on those. Here only a passing test goes on. */
#include_next <criterion/criterion.h>

#undef cr_assert_impl
#define cr_assert_impl(fail, condition, ...)                                            \
    do {                                                                                \
        if (!(condition)) {                                                             \
            char *cr_msg__ = NULL;                                                      \
            int cr_shifted__ = 0;                                                       \
            CR_EXPAND(CR_INIT_STATS_(cr_msg__, cr_shifted__, CR_VA_TAIL(__VA_ARGS__))); \
            cr_asprintf_free(cr_msg__ - cr_shifted__);                                  \
            __builtin_trap();                                                           \
        }                                                                               \
    } while (0)
