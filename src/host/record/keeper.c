/* The keeper is forked from a program that may have threads, so it takes no lock and no memory. */
#include "host/record/keeper.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    PATIENCE = 300, /* rounds of 10 ms before SIGKILL, and again after it */
    MOST_ASKED = 1024,
    MOST_ERROR_BYTES = 1 << 16,
    CANNOT_START = 127
};

static _Noreturn void become_command(char *const *words, pid_t keeper, int errors) {
    /* For when the keeper itself is killed. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != keeper)
        _exit(CANNOT_START);
    setpgid(0, 0);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    execvp(words[0], words);
    const char *const cause = strerrordesc_np(errno);
    (void)!write(errors, cause, strlen(cause));
    _exit(CANNOT_START);
}

static int as_shell_status(int ending) {
    return WIFEXITED(ending) ? WEXITSTATUS(ending) : 128 + WTERMSIG(ending);
}

/* False when no child is left. */
static bool reap(pid_t command, int *status) {
    int ending = 0;
    pid_t child = 0;
    while ((child = waitpid(-1, &ending, WNOHANG)) > 0)
        if (child == command)
            *status = as_shell_status(ending);
    return child == 0;
}

/* Many programs take a second SIGTERM as an order to quit without closing their files. */
typedef struct asked {
    pid_t ids[MOST_ASKED];
    size_t count;
} asked;

static void signal_once(asked *before, pid_t whom, bool by_force) {
    for (size_t i = 0; i < before->count && !by_force; i++)
        if (before->ids[i] == whom)
            return;
    if (before->count < MOST_ASKED)
        before->ids[before->count++] = whom;
    kill(whom, by_force ? SIGKILL : SIGTERM);
}

/* Each child's whole group gets the signal, if the command or that child made the group. A child's
 * id cannot pass to another process until it is reaped here. */
static void signal_children(pid_t command, asked *before, bool by_force) {
    const int list = open("/proc/thread-self/children", O_RDONLY);
    if (list < 0) {
        signal_once(before, -command, by_force);
        return;
    }
    char text[8192];
    const ssize_t length = read(list, text, sizeof text);
    close(list);
    pid_t child = 0;
    for (ssize_t i = 0; i < length; i++) {
        if (text[i] == ' ' && child > 0) {
            const pid_t group = getpgid(child);
            signal_once(before, group == command || group == child ? -group : child, by_force);
        }
        child = text[i] == ' ' ? 0 : 10 * child + (text[i] - '0');
    }
}

/* Returns the descriptor that `errors` then has. Outside the foreground, a read of the terminal
 * would stop the command. */
static int redirect(int errors, bool is_copy) {
    if (is_copy) {
        dup2(errors, STDERR_FILENO);
        fcntl(STDERR_FILENO, F_SETFD, 0);
    }
    if (is_copy || isatty(STDIN_FILENO))
        dup2(open("/dev/null", O_RDWR | O_CLOEXEC), STDIN_FILENO);
    if (!is_copy)
        return errors;
    dup2(STDIN_FILENO, STDOUT_FILENO);
    closefrom(STDERR_FILENO + 1);
    return STDERR_FILENO;
}

/* In a group of its own and with every signal blocked, it outlasts whatever ends its parent. It
 * stays in the session, since the scheduler may share the CPUs out by session. */
static _Noreturn void keep(char *const *words, pid_t parent, int errors, bool is_copy) {
    setpgid(0, 0);
    prctl(PR_SET_NAME, "keeper"); /* so that a kill by name spares it */
    signal(SIGCHLD, SIG_DFL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    errors = redirect(errors, is_copy);
    const pid_t keeper = getpid();
    const pid_t command = getppid() == parent ? _Fork() : -1;
    if (command == 0)
        become_command(words, keeper, errors);
    if (command < 0)
        _exit(CANNOT_START);
    setpgid(command, command);
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    sigaddset(&awaited, SIGTERM);
    int status = 0;
    while (reap(command, &status) && !(is_copy && status) && sigwaitinfo(&awaited, NULL) != SIGTERM)
        continue;
    /* Each process that dies leaves its children to the keeper, which ends those next. */
    asked before = {0};
    for (int round = 0; round < 2 * PATIENCE && reap(0, &status); round++) {
        signal_children(command, &before, round >= PATIENCE);
        poll(NULL, 0, 10);
    }
    _exit(status);
}

static void free_words(char **words) {
    for (char **word = words; word && *word; word++)
        free(*word);
    free((void *)words);
}

static char **numbered_words(const char *const *command, size_t number, qo_error *error) {
    size_t count = 1;
    while (command[count])
        count++;
    char **const words = (char **)calloc(count + 1, sizeof *words);
    for (size_t i = 0; words && i < count; i++) {
        qo_text word = {0};
        const char *rest = command[i];
        for (const char *mark; number && (mark = strstr(rest, "{n}")); rest = mark + strlen("{n}"))
            qo_text_printf(&word, "%.*s%zu", (int)(mark - rest), rest, number);
        qo_text_puts(&word, rest);
        if (qo_text_finish(&word, &words[i], error) != QOSOPT_OK) {
            free_words(words);
            return NULL;
        }
    }
    return words;
}

static pid_t fork_keeper(char *const *words, int errors, bool is_copy) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t parent = getpid();
    const pid_t id = _Fork();
    if (id == 0)
        keep(words, parent, errors, is_copy);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return id;
}

qosopt_status qo_keeper_start(qo_keeper *keeper, const char *const *command, size_t number,
                              qo_error *error) {
    *keeper = (qo_keeper){0};
    char **const words = numbered_words(command, number, error);
    if (!words)
        return qo_no_memory(error);
    const int errors = memfd_create("errors", MFD_CLOEXEC);
    const bool ready = errors >= 0 && fcntl(errors, F_SETFL, O_APPEND) == 0;
    const pid_t id = ready ? fork_keeper(words, errors, number > 0) : -1;
    const int failure = errno;
    free_words(words);
    if (id > 0) {
        *keeper = (qo_keeper){.id = id, .errors = errors};
        return QOSOPT_OK;
    }
    if (errors >= 0)
        close(errors);
    return qo_failed(error,
                     "cannot start %s: %s\n  Raise the limits on processes and open files "
                     "(ulimit -u, ulimit -n).",
                     command[0], strerrordesc_np(failure));
}

bool qo_keeper_ended(qo_keeper *keeper) {
    int ending = 0;
    if (!keeper->ended && waitpid(keeper->id, &ending, WNOHANG) != 0) {
        keeper->ended = true;
        keeper->status = as_shell_status(ending);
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

qosopt_status qo_keeper_check_start(const qo_keeper *keeper, const char *name, qo_error *error) {
    if (keeper->status != CANNOT_START || lseek(keeper->errors, 0, SEEK_END) <= 0)
        return QOSOPT_OK;
    return qo_bad_input(error, (qo_place){.file = name}, "cannot start this command: %s",
                        qo_keeper_last_words(keeper).text);
}

void qo_keeper_dismiss(const qo_keeper *keeper) {
    if (keeper->id && !keeper->ended)
        kill(keeper->id, SIGTERM);
}

void qo_keeper_wait(qo_keeper *keeper) {
    if (!keeper->id || keeper->ended)
        return;
    qo_keeper_dismiss(keeper);
    int ending = 0;
    while (waitpid(keeper->id, &ending, 0) < 0 && errno == EINTR)
        continue;
    keeper->ended = true;
    keeper->status = as_shell_status(ending);
}

void qo_keeper_close(qo_keeper *keeper) {
    qo_keeper_wait(keeper);
    if (keeper->id)
        close(keeper->errors);
    *keeper = (qo_keeper){0};
}
