/* What a barrier notes for a collector thread. Each mutator fills a batch of its own and empties it
 * into the shared log, so a thread that has stored once holds no buffer. */
#ifndef SLIDEGC_SDK_STORE_LOG_H
#define SLIDEGC_SDK_STORE_LOG_H

#include <slidegc/sdk/heap.h>

#define SGC_STORE_BATCH_WORDS 127

typedef struct sgc_store_log sgc_store_log;

/* Starts as zeroes. */
typedef struct sgc_store_batch {
    size_t count;
    void *words[SGC_STORE_BATCH_WORDS];
    size_t reserved[2];
} sgc_store_batch;

SGC_API sgc_store_log *sgc_store_log_create(sgc_heap *heap, sgc_error *error);

/* Any thread may call the rest. */

/* Empties the batch into the log, and returns the log's new length. */
SGC_API size_t sgc_store_log_put(sgc_store_log *log, sgc_store_batch *batch);

/* Fills an empty batch with the newest words. Returns false if there are none. */
SGC_API bool sgc_store_log_take(sgc_store_log *log, sgc_store_batch *batch);

SGC_API size_t sgc_store_log_length(sgc_store_log *log);
SGC_API void sgc_store_log_clear(sgc_store_log *log);

/* Returns the log's new length if the word filled the batch, and otherwise 0. */
SGC_INLINE size_t sgc_store_log_add(sgc_store_log *log, sgc_store_batch *batch, void *word) {
    batch->words[batch->count++] = word;
    return batch->count == SGC_STORE_BATCH_WORDS ? sgc_store_log_put(log, batch) : 0;
}

#endif
