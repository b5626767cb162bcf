/* One worker keeps an object in place, and reads it after another's claim on its header has failed.
 * Nothing orders the two, so ThreadSanitizer reports any read of that header which is not atomic.
 */
#include <pthread.h>
#include <sched.h>
#include <slidegc/sdk.h>
#include <slidegc/slidegc.h>
#include <stdio.h>

enum {
    LENGTH = 3
};

typedef enum moment {
    START,
    LOSER_HAS_READ,
    WINNER_HAS_CLAIMED,
    LOSER_HAS_FAILED,
} moment;

static moment now;
static void *contested;
static size_t kept_count, kept_bytes;
static char *kept_cell;

/* Relaxed in both, to fix the schedule without ordering the workers' accesses. */
static void announce(moment reached) {
    __atomic_store_n(&now, reached, __ATOMIC_RELAXED);
}

static void wait_for(moment wanted) {
    while (__atomic_load_n(&now, __ATOMIC_RELAXED) < wanted) {
        sched_yield();
    }
}

SGC_INLINE bool is_contested(sgc_copier *copier, const void *object) {
    (void)copier;
    return object == contested;
}

/* The first to come loses. Neither finds room. */
SGC_INLINE void *place(sgc_copier *copier, const void *object, sgc_header *header, size_t bytes) {
    (void)copier, (void)object, (void)header, (void)bytes;
    if (__atomic_load_n(&now, __ATOMIC_RELAXED) == START) {
        announce(LOSER_HAS_READ);
        wait_for(WINNER_HAS_CLAIMED);
    }
    return NULL;
}

SGC_INLINE void unplace(sgc_copier *copier, void *cell, size_t bytes) {
    (void)copier, (void)cell, (void)bytes;
    sgc_fatal("no cell was given");
}

SGC_INLINE void keep(sgc_copier *copier, void *object) {
    announce(WINNER_HAS_CLAIMED);
    wait_for(LOSER_HAS_FAILED);
    kept_count++;
    kept_cell = sgc_cell_of(object);
    kept_bytes = sgc_object_bytes(copier->heap, object);
}

static const sgc_copy_plan plan = {
    .is_condemned = is_contested, .place = place, .unplace = unplace, .kept = keep};

static void *follow(sgc_copier *copier) {
    sgc_slot root = contested;
    sgc_copy_root(copier, &plan, &root);
    sgc_copy_drain(copier, &plan, SIZE_MAX);
    sgc_stack_clear(&copier->work);
    return root;
}

static void *lose(void *copier) {
    void *found = follow(copier);
    announce(LOSER_HAS_FAILED);
    return found;
}

int main(void) {
    sgc_heap *heap = sgc_heap_create("policy=nogc,heap=32M", NULL);
    const sgc_layout layout = {.name = "refs", .tail = SGC_TAIL_REFS};
    contested = sgc_alloc_array(sgc_attach(heap), sgc_type_register(heap, &layout, NULL), LENGTH);

    sgc_copier loser = sgc_copier_for(heap);
    sgc_copier winner = sgc_copier_for(heap);
    pthread_t thread;
    if (pthread_create(&thread, NULL, lose, &loser) != 0) {
        perror("pthread_create");
        return 1;
    }
    wait_for(LOSER_HAS_READ);
    void *winner_found = follow(&winner);
    void *loser_found;
    pthread_join(thread, &loser_found);

    bool stayed = winner_found == contested && loser_found == contested;
    bool kept_once = kept_count == 1 && kept_cell == (char *)contested - 16 &&
                     kept_bytes == 16 + LENGTH * sizeof(void *);
    bool scanned_once = winner.scanned_slots == LENGTH && loser.scanned_slots == 0;
    printf("stayed: %d, kept once: %d, scanned once: %d\n", stayed, kept_once, scanned_once);
    sgc_heap_destroy(heap);
    return stayed && kept_once && scanned_once ? 0 : 1;
}
