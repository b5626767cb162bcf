/* What every other header needs: linkage, inlining, errors and the clock. */
#ifndef SLIDEGC_BASE_H
#define SLIDEGC_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define SGC_API extern "C" __attribute__((visibility("default")))
#else
#define SGC_API extern __attribute__((visibility("default")))
#endif

#define SGC_INLINE static inline __attribute__((always_inline, unused))
#define SGC_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define SGC_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* Why a call failed. It is written only on failure. Its size is fixed, so a later field would take
 * the end of `message`. */
typedef struct sgc_error {
    char message[512];
} sgc_error;

/* Formats the message, unless `error` is NULL. Returns false, for `return sgc_fail(...)`. */
SGC_API bool sgc_fail(sgc_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Reports a broken invariant on stderr and aborts. */
SGC_API void sgc_fatal(const char *format, ...) __attribute__((format(printf, 1, 2), noreturn));

/* CLOCK_MONOTONIC, the clock of every time that the library reports. */
SGC_API uint64_t sgc_now_ns(void);

#endif
