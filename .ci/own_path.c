// The playground starts dvr again by the path of its own executable, but Linux cannot start a program
// for ARM. Loaded into dvr under QEMU, this gives it the path of the script that starts QEMU.

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// The commands that dvr runs are not for ARM, and could not load this.
__attribute__((constructor)) static void hide(void) {
    unsetenv("LD_PRELOAD");
}

ssize_t readlink(const char *path, char *buffer, size_t size) {
    const char *script = getenv("DVR");
    if (script == NULL || strcmp(path, "/proc/self/exe") != 0) {
        return readlinkat(AT_FDCWD, path, buffer, size);
    }
    size_t length = strnlen(script, size);
    memcpy(buffer, script, length);
    return (ssize_t)length;
}
