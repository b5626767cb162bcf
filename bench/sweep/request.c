#include "sweep/request.h"

#include <stdlib.h>
#include <string.h>

/* A bare number is seconds. 0 if the flag was not given. */
static uint64_t duration_ns(const char *flag_name, const char *given, uint64_t min_ns) {
    const sgc_option_spec spec = {flag_name, .kind = SGC_OPTION_DURATION, .min = min_ns,
                                  .max = 10000000ULL * 1000000000};
    if (given == NULL) {
        return 0;
    }
    bool is_bare = given[0] != '\0' && given[strspn(given, "0123456789.")] == '\0';
    char *text = text_format("%s%s", given, is_bare ? "s" : "");
    uint64_t ns = flags_value(&spec, text);
    free(text);
    return ns;
}

uint64_t request_timeout_ns(const sweep_request *request) {
    return duration_ns("--timeout", request->timeout, 1000000);
}

uint64_t request_rest_ns(const sweep_request *request) {
    return duration_ns("--rest", request->rest, 0);
}

void request_free(sweep_request *request) {
    text_list *lists[] = {&request->workloads, &request->policies, &request->threads,
                          &request->heaps,     &request->rates,    &request->transactions,
                          &request->seeds,     &request->sets,     &request->params,
                          &request->pins,      &request->plugins};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        text_list_free(lists[i]);
    }
    free(request->min_heap);
    free(request->timeout);
    free(request->rest);
}
