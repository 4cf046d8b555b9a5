/* The keeper is forked from a program that may have threads, so it takes no lock and no memory. */
#include "host/fill/keeper.h"

#include "base/clock.h"
#include "base/text.h"
#include "base/units.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define GRACE (2 * QO_SECOND) /* between SIGTERM and SIGKILL */

enum {
    LEASH = 3, /* the keeper's descriptor for it */
    MOST_ERROR_BYTES = 1 << 16
};

static _Noreturn void become_command(char *const *words, pid_t keeper) {
    /* For when the keeper itself is killed. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != keeper)
        _exit(QO_CANNOT_START);
    setpgid(0, 0);
    close(LEASH);
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    execvp(words[0], words);
    const char *const cause = strerrordesc_np(errno);
    (void)!write(STDERR_FILENO, cause, strlen(cause));
    _exit(QO_CANNOT_START);
}

/* A child's id cannot pass to another process until it is reaped here. */
static void signal_children(int number) {
    const int list = open("/proc/thread-self/children", O_RDONLY);
    char text[4096];
    const ssize_t length = list >= 0 ? read(list, text, sizeof text) : 0;
    pid_t child = 0;
    for (ssize_t i = 0; i < length; i++) {
        if (text[i] == ' ' && child > 0 && kill(-child, number) != 0)
            kill(child, number);
        child = text[i] == ' ' ? 0 : 10 * child + (text[i] - '0');
    }
    if (list >= 0)
        close(list);
}

/* False when no child is left. */
static bool reap(pid_t command, int *status) {
    int ending = 0;
    pid_t child = 0;
    while ((child = waitpid(-1, &ending, WNOHANG)) > 0)
        if (child == command)
            *status = WIFEXITED(ending) ? WEXITSTATUS(ending) : 128 + WTERMSIG(ending);
    return child == 0;
}

/* Each process that dies leaves its children to the keeper, which kills those next. */
static void end_all(pid_t command, int *status) {
    const qosopt_time patience = qo_read_clock(CLOCK_MONOTONIC) + GRACE;
    signal_children(SIGTERM);
    while (reap(command, status)) {
        if (qo_read_clock(CLOCK_MONOTONIC) > patience) {
            signal_children(SIGKILL);
            if (*status < 0)
                kill(-command, SIGKILL);
        }
        poll(NULL, 0, 10);
    }
}

static void keep_only(int leash, int errors) {
    leash = fcntl(leash, F_DUPFD, LEASH + 1);
    dup2(errors, STDERR_FILENO);
    fcntl(STDERR_FILENO, F_SETFD, 0);
    dup2(leash, LEASH);
    const int nothing = open("/dev/null", O_RDWR);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    closefrom(LEASH + 1);
}

/* In a group of its own and with every signal blocked, it outlasts whatever ends this program. It
 * stays in the session, since the scheduler may share the CPUs out by session. */
static _Noreturn void keep(char *const *words, int leash, int errors) {
    setpgid(0, 0);
    prctl(PR_SET_NAME, "copy-keeper");
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    keep_only(leash, errors);
    const pid_t keeper = getpid();
    const pid_t command = _Fork();
    if (command == 0)
        become_command(words, keeper);
    if (command < 0)
        _exit(QO_CANNOT_START);
    sigset_t deaths;
    sigemptyset(&deaths);
    sigaddset(&deaths, SIGCHLD);
    struct pollfd events[] = {{LEASH, POLLIN, 0}, {signalfd(-1, &deaths, SFD_NONBLOCK), POLLIN, 0}};
    int status = -1;
    while (reap(command, &status) && status <= 0 && !events[0].revents) {
        struct signalfd_siginfo death;
        poll(events, 2, 1000);
        (void)!read(events[1].fd, &death, sizeof death);
    }
    end_all(command, &status);
    _exit(status);
}

static void free_words(char **words) {
    for (char **word = words; word && *word; word++)
        free(*word);
    free((void *)words);
}

static char **numbered_words(const char *const *command, size_t number, qo_error *error) {
    size_t count = 0;
    while (command[count])
        count++;
    char **const words = (char **)calloc(count + 1, sizeof *words);
    for (size_t i = 0; words && i < count; i++) {
        qo_text word = {0};
        const char *rest = command[i];
        for (const char *mark; (mark = strstr(rest, "{n}")); rest = mark + strlen("{n}"))
            qo_text_printf(&word, "%.*s%zu", (int)(mark - rest), rest, number);
        qo_text_puts(&word, rest);
        if (qo_text_finish(&word, &words[i], error) != QOSOPT_OK) {
            free_words(words);
            return NULL;
        }
    }
    return words;
}

static pid_t fork_keeper(char *const *words, int leash, int errors) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t id = _Fork();
    if (id == 0)
        keep(words, leash, errors);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return id;
}

qosopt_status qo_keeper_start(qo_keeper *keeper, const char *const *command, size_t number,
                              qo_error *error) {
    *keeper = (qo_keeper){0};
    char **const words = numbered_words(command, number, error);
    if (!words)
        return qo_no_memory(error);
    int ends[2] = {-1, -1};
    const int errors = memfd_create("errors", MFD_CLOEXEC);
    const bool ready =
        errors >= 0 && fcntl(errors, F_SETFL, O_APPEND) == 0 && pipe2(ends, O_CLOEXEC) == 0;
    const pid_t id = ready ? fork_keeper(words, ends[0], errors) : -1;
    const int failure = errno;
    free_words(words);
    close(ends[0]);
    if (id > 0) {
        *keeper = (qo_keeper){.id = id, .leash = ends[1], .errors = errors};
        return QOSOPT_OK;
    }
    close(ends[1]);
    close(errors);
    return qo_failed(error,
                     "cannot start copy %zu: %s\n  Raise the limits on processes and open files "
                     "(ulimit -u, ulimit -n).",
                     number, strerrordesc_np(failure));
}

bool qo_keeper_ended(qo_keeper *keeper) {
    int ending = 0;
    if (!keeper->ended && waitpid(keeper->id, &ending, WNOHANG) != 0) {
        keeper->ended = true;
        keeper->status = WIFEXITED(ending) ? WEXITSTATUS(ending) : 128 + WTERMSIG(ending);
    }
    if (!keeper->ended && lseek(keeper->errors, 0, SEEK_END) > MOST_ERROR_BYTES)
        (void)!ftruncate(keeper->errors, 0);
    return keeper->ended;
}

qo_line qo_keeper_last_words(const qo_keeper *keeper) {
    char tail[200] = "";
    const off_t from = lseek(keeper->errors, 0, SEEK_END) - (off_t)sizeof tail + 1;
    ssize_t end = pread(keeper->errors, tail, sizeof tail - 1, from > 0 ? from : 0);
    while (end > 0 && strchr("\r\n .", tail[end - 1]))
        tail[--end] = '\0';
    while (end > 0 && !strchr("\r\n", tail[end - 1]))
        end--;
    const bool signalled = keeper->status > 128 && keeper->status < 128 + NSIG;
    qo_line words;
    snprintf(words.text, sizeof words.text, *tail ? "%s %d (%s)" : "%s %d",
             signalled ? "signal" : "exit code", keeper->status - (signalled ? 128 : 0),
             tail + (end > 0 ? end : 0));
    return words;
}

void qo_keeper_dismiss(qo_keeper *keeper) {
    if (keeper->id && keeper->leash >= 0)
        close(keeper->leash);
    keeper->leash = -1;
}

void qo_keeper_close(qo_keeper *keeper) {
    if (!keeper->id)
        return;
    qo_keeper_dismiss(keeper);
    while (!keeper->ended && waitpid(keeper->id, NULL, 0) < 0 && errno == EINTR)
        continue;
    close(keeper->errors);
    *keeper = (qo_keeper){0};
}
