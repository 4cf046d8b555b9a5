#include "child.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void read_end(int from, qo_child_output *output) {
    const size_t half = sizeof output->end / 2;
    size_t length = 0;
    for (ssize_t got;
         (got = read(from, output->end + length, half - 1)) > 0 || (got < 0 && errno == EINTR);) {
        length += got > 0 ? (size_t)got : 0;
        if (length > half) {
            memmove(output->end, output->end + length - half, half);
            length = half;
        }
    }
    while (length > 0 && strchr("\r\n", output->end[length - 1]))
        length--;
    output->end[length] = '\0';
    while (length > 0 && !strchr("\r\n", output->end[length - 1]))
        length--;
    snprintf(output->line, sizeof output->line, "%.500s", output->end + length);
}

qo_child_output qo_run_child(const char *const *words) {
    qo_child_output output = {0};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return output;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    pid_t child = 0;
    output.started =
        posix_spawnp(&child, *words, &actions, NULL, (char *const *)words, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    read_end(ends[0], &output);
    close(ends[0]);
    int status = 1;
    while (output.started && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    output.succeeded = status == 0;
    return output;
}
