/* The README's example. */
#include <slidegc/slidegc.h>
#include <stdio.h>

typedef struct Pair {
    struct Pair *next;
    long value;
} Pair;

int main(void) {
    sgc_error error;
    sgc_heap *heap = sgc_heap_create("policy=sliding-gen,heap=64M", &error);
    if (heap == NULL) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    const size_t refs[] = {offsetof(Pair, next)};
    const sgc_layout layout = {
        .name = "pair", .size = sizeof(Pair), .ref_offsets = refs, .ref_count = 1};
    const sgc_type *pair = sgc_type_register(heap, &layout, &error);

    sgc_mutator *m = sgc_attach(heap);
    sgc_scope scope = sgc_scope_open(m);
    Pair *head = sgc_alloc(m, pair);
    sgc_root(m, &head); /* head now survives, and follows its object if that moves */
    for (long i = 1; i <= 10000000; i++) {
        Pair *second = sgc_alloc(m, pair);
        second->value = i;
        sgc_store(m, head, &head->next, second); /* the one before is now garbage */
    }
    printf("%ld\n", head->next->value);
    sgc_scope_close(m, scope);
    sgc_detach(m);
    sgc_heap_destroy(heap);
}
