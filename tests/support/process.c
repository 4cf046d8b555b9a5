#include "support/process.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static int stream_holding(const char *text) {
    const int stream = memfd_create("stream", MFD_CLOEXEC);
    const size_t size = strlen(text);
    cr_assert(stream >= 0 && pwrite(stream, text, size, 0) == (ssize_t)size);
    return stream;
}

static char *drain(int stream) {
    const size_t size = (size_t)lseek(stream, 0, SEEK_END);
    char *const text = calloc(size + 1, 1);
    cr_assert(text && pread(stream, text, size, 0) == (ssize_t)size);
    close(stream);
    return text;
}

qo_process qo_process_run(qo_wiring wiring, const char *const *words) {
    const int in = stream_holding(wiring.input ? wiring.input : "");
    const int out = stream_holding("");
    const int err = stream_holding("");
    const pid_t child = fork();
    if (child == 0) {
        dup2(in, STDIN_FILENO);
        dup2(wiring.output ? wiring.output : out, STDOUT_FILENO);
        dup2(err, STDERR_FILENO);
        signal(SIGPIPE, SIG_DFL);
        signal(SIGINT, SIG_DFL); /* a shell ignores it in a background job */
        alarm(60);
        execvp(words[0], (char *const *)words);
        _exit(127);
    }
    cr_assert_gt(child, 0);
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        cr_assert_eq(errno, EINTR);
    close(in);
    return (qo_process){.code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                        .out = drain(out),
                        .err = drain(err)};
}

void qo_process_clear(qo_process *process) {
    free(process->out);
    free(process->err);
    *process = (qo_process){0};
}

bool qo_says(const char *stream, const char *text) {
    for (; *stream; stream++) {
        const char *at = stream;
        const char *wanted = text;
        for (; *wanted && (*at == *wanted || (*wanted == ' ' && *at == '\n')); wanted++)
            at += *at == *wanted ? 1 : 1 + strspn(at + 1, " ");
        if (!*wanted)
            return true;
    }
    return false;
}

static bool holds(const char *stream, const char *text) {
    return !text || (*text ? qo_says(stream, text) : *stream == '\0');
}

void qo_process_expect(qo_process process, int code, const char *out, const char *err) {
    cr_expect(process.code == code && holds(process.out, out) && holds(process.err, err),
              "wanted exit %d, output '%s' and errors '%s'; got exit %d\n%s\n%s", code,
              out ? out : "*", err ? err : "*", process.code, process.out, process.err);
    qo_process_clear(&process);
}

json_t *qo_process_json(qo_process process, int code) {
    json_t *const json = json_loads(process.out, JSON_REJECT_DUPLICATES, NULL);
    cr_assert(process.code == code && json, "wanted exit %d and JSON; got exit %d\n%s\n%s", code,
              process.code, process.out, process.err);
    qo_process_clear(&process);
    return json;
}

qo_process qo_shell(const char *script) {
    return qo_process_run((qo_wiring){0},
                          (const char *const[]){"/bin/sh", "-c", script, (QO_PROGRAM), NULL});
}
