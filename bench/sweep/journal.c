#include "sweep/journal.h"

#include "cli/fail.h"
#include "cli/json.h"
#include "cli/text.h"
#include "report/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool keep_by_key(void *finished, json_t *result, sgc_error *error) {
    (void)error;
    json_object_set(finished, text_at(result, "key"), result);
    return true;
}

static off_t size_of(int file) {
    struct stat status;
    return fstat(file, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
}

static bool has_at(int file, off_t offset, const char *text) {
    char found[16];
    size_t length = strlen(text);
    return pread(file, found, length, offset) == (ssize_t)length &&
           memcmp(found, text, length) == 0;
}

int journal_open(const char *path, json_t *finished) {
    if (strcmp(path, "-") == 0) {
        fail_call("--out needs a file; --format json writes the same to standard output");
    }
    int journal = open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (journal < 0) {
        fail_call("cannot open %s: %s", path, strerror(errno));
    }
    flock(journal, LOCK_EX); /* another sweep's line is not torn while it is being written */
    off_t size = size_of(journal);
    /* Thousands of single runs may append to one file, so it is read only if need be. */
    bool looks_whole = has_at(journal, 0, "{\"schema\"") && has_at(journal, size - 1, "\n");
    if (size > 0 && (finished != NULL || !looks_whole)) {
        size_t intact = 0;
        sgc_error error;
        if (!results_read(path, keep_by_key, finished, &intact, &error)) {
            fail_call("%s", error.message);
        }
        if ((off_t)intact < size && ftruncate(journal, (off_t)intact) != 0) {
            fail_work("cannot cut the torn line off %s: %s", path, strerror(errno));
        }
    }
    flock(journal, LOCK_UN);
    return journal;
}

bool journal_is_at(int journal, const char *path) {
    struct stat own;
    struct stat other;
    return fstat(journal, &own) == 0 && stat(path, &other) == 0 && own.st_dev == other.st_dev &&
           own.st_ino == other.st_ino;
}

bool journal_append(int journal, const json_t *result) {
    flock(journal, LOCK_EX);
    off_t size = size_of(journal);
    char *text = json_line(result);
    bool lacks_newline = size > 0 && has_at(journal, size - 1, "}");
    char *line = text_format("%s%s\n", lacks_newline ? "\n" : "", text);
    size_t left = strlen(line);
    for (ssize_t written = 0; left > 0 && written >= 0;) {
        written = write(journal, line + strlen(line) - left, left);
        left -= written > 0 ? (size_t)written : 0;
    }
    int problem = errno;
    flock(journal, LOCK_UN);
    fdatasync(journal);
    free(line);
    free(text);
    errno = problem;
    return left == 0;
}
