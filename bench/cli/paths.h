/* Where the command finds its files, and puts temporary ones. The caller frees each path. */
#ifndef BENCH_CLI_PATHS_H
#define BENCH_CLI_PATHS_H

/* `relative` starts at the folder that holds the command, so it survives moving an installation. */
char *path_beside_command(const char *relative);

/* `name` in TMPDIR, or else in /tmp. */
char *path_temporary(const char *name);

#endif
