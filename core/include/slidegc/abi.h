/* The layouts that inline code shares with the library. Programs use them only through
 * <slidegc/slidegc.h>, and policies through <slidegc/sdk.h>. Structs grow at their ends. */
#ifndef SLIDEGC_ABI_H
#define SLIDEGC_ABI_H

#include <slidegc/base.h>

#define SGC_ABI_VERSION 1

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || __SIZEOF_POINTER__ != 8
#error "SlideGC needs a little-endian 64-bit target"
#endif

typedef struct sgc_heap sgc_heap;

/* A slot or a root variable, whatever pointer type the program declared it with. */
typedef void *__attribute__((may_alias)) sgc_slot;
typedef uint64_t __attribute__((may_alias)) sgc_word;

/* The word in front of every object. An object with a tail has its length in the word before. */
typedef struct __attribute__((may_alias)) sgc_header {
    uint32_t record; /* names the object's log record; 0 at birth */
    uint8_t tag;     /* what the default barrier tests */
    uint8_t state;   /* the collector's own: a count, an age, flags; 0 at birth */
    uint16_t type;   /* never 0, which tells a header from a length; odd if there is a tail */
} sgc_header;

#define SGC_HEADER_TAG_SHIFT 32
#define SGC_HEADER_STATE_SHIFT 40
#define SGC_HEADER_TYPE_SHIFT 48

typedef enum sgc_tail {
    SGC_TAIL_NONE,
    SGC_TAIL_REFS,
    SGC_TAIL_BYTES,
} sgc_tail;

/* It grows at its end, past the padding: the inline code passes its size. */
typedef struct sgc_layout {
    const char *name;
    size_t size; /* of the part before the tail; a multiple of 8 before SGC_TAIL_REFS */
    const size_t *ref_offsets;
    size_t ref_count;
    sgc_tail tail;
} sgc_layout;

/* A registered layout. It is constant and lasts as long as its heap. */
typedef struct sgc_type {
    uint64_t header;             /* a new object's header word, without the mutator's bits */
    uint32_t cell_bytes;         /* with no tail: what an object takes from `run` */
    uint32_t run;                /* with no tail: the mutator's run that it comes from */
    uint32_t inline_lengths;     /* tails shorter than this are allocated inline */
    uint32_t element_shift;      /* log2 of the size of a tail element */
    uint32_t size;               /* as in the layout */
    uint32_t ref_count;          /* as in the layout */
    const uint32_t *ref_offsets; /* ascending */
    const char *name;
    sgc_tail tail;
} sgc_type;

/* Zeroed memory that one thread allocates from by bumping `cursor`. */
typedef struct sgc_run {
    char *cursor;
    char *limit;
} sgc_run;

#define SGC_RUN_COUNT 64
#define SGC_RUN_NONE 0 /* always empty, so that its objects go to the policy */
#define SGC_INLINE_CELL_BYTES 2048

typedef struct sgc_size_class {
    uint16_t cell_bytes;
    uint16_t run;
} sgc_size_class;

typedef struct sgc_mutator {
    uint8_t attention; /* nonzero sends the next safepoint to its slow path */
    uint8_t fast_tag;  /* a store into an object with this tag needs no barrier work */
    uint64_t birth;    /* bits that the policy adds to the header of each new object */
    sgc_slot **roots;  /* addresses of the root variables */
    size_t root_count;
    size_t root_capacity;
    const sgc_size_class *size_classes; /* by words, up to SGC_INLINE_CELL_BYTES */
    sgc_heap *heap;
    void *policy;         /* the policy's state for the heap */
    void *local;          /* the policy's state for this thread */
    uintptr_t barrier[6]; /* operands of the policy's own kind of barrier */
    sgc_run runs[SGC_RUN_COUNT];
} sgc_mutator;

/* How a program was compiled. `version` says which fields follow it. */
typedef struct sgc_abi {
    uint32_t version;
    uint32_t error_size;
    uint32_t mutator_size;
    uint32_t type_size;
    const char *barrier;
} sgc_abi;

SGC_INLINE sgc_header *sgc_header_of(const void *object) {
    return (sgc_header *)object - 1;
}

/* False for NULL and for immediates. */
SGC_INLINE bool sgc_is_reference(const void *value) {
    return value != NULL && ((uintptr_t)value & 1) == 0;
}

/* The number of elements in the object's tail; 0 if its type has none. */
SGC_INLINE size_t sgc_length(const void *object) {
    return (sgc_header_of(object)->type & 1) != 0 ? ((const sgc_word *)object)[-2] : 0;
}

SGC_INLINE bool sgc_has_type(const void *object, const sgc_type *type) {
    return sgc_header_of(object)->type == type->header >> SGC_HEADER_TYPE_SHIFT;
}

/* The words that an object takes, header and length included. At least one follows the header,
 * so that an object's address lies inside its cell. */
SGC_INLINE size_t sgc_object_words(const sgc_type *type, size_t length) {
    size_t payload = (type->size + (length << type->element_shift) + 7) / 8;
    return (payload > 0 ? payload : 1) + (type->tail == SGC_TAIL_NONE ? 1 : 2);
}

SGC_INLINE bool sgc_run_fits(const sgc_run *run, size_t bytes) {
    return (uintptr_t)run->cursor + bytes <= (uintptr_t)run->limit;
}

SGC_INLINE void *sgc_run_take(sgc_run *run, size_t bytes) {
    char *cell = run->cursor;
    run->cursor = cell + bytes;
    return cell;
}

/* Makes a zeroed cell an object. Plain stores do: no other thread can see it yet. */
SGC_INLINE void *sgc_init_fixed(const sgc_mutator *m, void *cell, const sgc_type *type) {
    sgc_word *words = (sgc_word *)cell;
    words[0] = type->header | m->birth;
    return words + 1;
}

SGC_INLINE void *sgc_init_array(const sgc_mutator *m, void *cell, const sgc_type *type,
                                size_t length) {
    sgc_word *words = (sgc_word *)cell;
    words[0] = length;
    return sgc_init_fixed(m, words + 1, type);
}

/* Acquire pairs with the release in sgc_slot_store: the object read is seen initialised. */
SGC_INLINE void *sgc_slot_load(const void *slot) {
    return __atomic_load_n((const sgc_slot *)slot, __ATOMIC_ACQUIRE);
}

/* Release pairs with the acquire in sgc_slot_load. It also keeps a barrier's work before it. */
SGC_INLINE void sgc_slot_store(void *slot, void *value) {
    __atomic_store_n((sgc_slot *)slot, value, __ATOMIC_RELEASE);
}

/* Both a sgc_slot_load and a sgc_slot_store. */
SGC_INLINE bool sgc_slot_exchange(void *slot, void *expected, void *desired) {
    return __atomic_compare_exchange_n((sgc_slot *)slot, &expected, desired, false,
                                       __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
}

#endif
