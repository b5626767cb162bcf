#include "barriers/compile.h"

#include "cli/fail.h"
#include "cli/paths.h"

#include <elf.h>
#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Takes `path`. */
static char *if_readable(char *path) {
    if (access(path, R_OK) == 0) {
        return path;
    }
    free(path);
    return NULL;
}

/* The folder that holds workloads/: beside the command in a build tree, or else installed. */
static char *sources_folder(void) {
    char *folder = if_readable(path_beside_command("sources"));
    return folder != NULL ? folder : path_beside_command(BENCH_DATA_FROM_COMMAND);
}

char *compile_source_of(const char *workload) {
    char *folder = sources_folder();
    char *source = if_readable(text_format("%s/workloads/%s.c", folder, workload));
    if (source == NULL) {
        source = if_readable(text_format("%s/workloads/%s/%s.c", folder, workload, workload));
    }
    free(folder);
    return source;
}

static void add_words(text_list *words, const char *text) {
    text_list pieces = {0};
    text_list_split(&pieces, text, ' ');
    for (size_t i = 0; i < pieces.count; i++) {
        if (pieces.items[i][0] != '\0') {
            text_list_add(words, pieces.items[i]);
        }
    }
    text_list_free(&pieces);
}

static void add_include_folders(text_list *words) {
    char *folder = sources_folder();
    char *listed = if_readable(text_format("%s/include-flags", folder));
    char *installed = path_beside_command(BENCH_HEADERS_FROM_COMMAND);
    text_list_addf(words, "-I%s", folder);
    text_list_addf(words, "%s%s", listed != NULL ? "@" : "-I", listed != NULL ? listed : installed);
    free(installed);
    free(listed);
    free(folder);
}

/* 0 if the file is no 64-bit ELF object. */
static uint64_t code_bytes_in(FILE *object) {
    Elf64_Ehdr file;
    if (fread(&file, sizeof file, 1, object) != 1 || memcmp(file.e_ident, ELFMAG, SELFMAG) != 0 ||
        file.e_ident[EI_CLASS] != ELFCLASS64 || fseek(object, (long)file.e_shoff, SEEK_SET) != 0) {
        return 0;
    }
    uint64_t bytes = 0;
    Elf64_Shdr section;
    for (size_t i = 0; i < file.e_shnum && fread(&section, sizeof section, 1, object) == 1; i++) {
        bytes += (section.sh_flags & SHF_EXECINSTR) != 0 ? section.sh_size : 0;
    }
    return bytes;
}

static uint64_t nanoseconds(struct timeval time) {
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_usec * 1000;
}

/* Returns why it failed, or NULL. */
static const char *run_compiler(const text_list *words, const char *output, compile_cost *cost) {
    pid_t child;
    int error = posix_spawnp(&child, words->items[0], NULL, NULL, words->items, environ);
    int status;
    struct rusage usage;
    if (error != 0 || wait4(child, &status, 0, &usage) != child) {
        return strerror(error != 0 ? error : errno);
    }
    if (status != 0) {
        return "it failed";
    }
    cost->cpu_ns = nanoseconds(usage.ru_utime) + nanoseconds(usage.ru_stime);
    FILE *object = fopen(output, "rbe");
    if (object != NULL) {
        cost->code_bytes = code_bytes_in(object);
        fclose(object);
    }
    return cost->code_bytes == 0 ? "it wrote no machine code" : NULL;
}

compile_cost compile_for_barrier(const char *compiler, const char *source, const char *barrier) {
    text_list words = {0};
    add_words(&words, compiler);
    if (words.count == 0) {
        fail_call("--compiler is empty");
    }
    char *output = path_temporary("slidegc-XXXXXX.o");
    int descriptor = mkstemps(output, 2);
    if (descriptor < 0) {
        fail_work("cannot create %s: %s", output, strerror(errno));
    }
    close(descriptor);

    add_words(&words, "-std=c11 -D_GNU_SOURCE -DNDEBUG -ffp-contract=off -fno-math-errno -c -o");
    text_list_add(&words, output);
    add_include_folders(&words);
    text_list_addf(&words, "-DSGC_BARRIER_HEADER=<slidegc/barriers/%s.h>", barrier);
    text_list_addf(&words, "%s%s", source[0] == '/' ? "" : "./", source);

    compile_cost cost = {0};
    const char *failure = run_compiler(&words, output, &cost);
    unlink(output);
    if (failure != NULL) {
        fail_work("cannot compile %s with %s: %s; see --compiler", source, words.items[0], failure);
    }
    free(output);
    text_list_free(&words);
    return cost;
}
