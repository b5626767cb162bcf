#include "cli/paths.h"

#include "cli/fail.h"
#include "cli/text.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

char *path_beside_command(const char *relative) {
    char *command = realpath("/proc/self/exe", NULL);
    if (command == NULL) {
        fail_work("cannot find the command's own file: %s", strerror(errno));
    }
    char *path = text_format("%s/%s", dirname(command), relative);
    free(command);
    return path;
}

char *path_temporary(const char *name) {
    const char *folder = secure_getenv("TMPDIR");
    return text_format("%s/%s", folder != NULL && *folder != '\0' ? folder : "/tmp", name);
}
