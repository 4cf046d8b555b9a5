#include "record_launch.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    PATIENCE = 300, /* rounds of 10 ms before SIGKILL, and again after it */
    MOST_ASKED = 1024
};

/* It gets a process group of its own, which may not read the terminal. Returns an errno. */
static int spawn(const char *const *words, const sigset_t *mask, pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t options;
    sigset_t ignored;
    sigemptyset(&ignored);
    sigaddset(&ignored, SIGPIPE);
    sigaddset(&ignored, SIGXFSZ);
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&options);
    posix_spawnattr_setsigdefault(&options, &ignored);
    posix_spawnattr_setsigmask(&options, mask);
    posix_spawnattr_setflags(&options, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF |
                                           POSIX_SPAWN_SETSIGMASK);
    if (isatty(STDIN_FILENO))
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    const int failure =
        posix_spawnp(child, words[0], &actions, &options, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&options);
    return failure;
}

static void tell(int news, int number) {
    while (write(news, &number, sizeof number) < 0 && errno == EINTR)
        continue;
}

/* False when no child is left. The status of `command` goes to `news`. */
static bool reap(pid_t command, int news) {
    int status = 0;
    pid_t ended = 0;
    while ((ended = waitpid(-1, &status, WNOHANG)) > 0)
        if (ended == command)
            tell(news, status);
    return ended == 0;
}

/* Many programs take a second SIGTERM as an order to quit without closing their files. */
typedef struct asked {
    pid_t ids[MOST_ASKED];
    size_t count;
} asked;

static bool is_first_time(asked *before, pid_t id) {
    for (size_t i = 0; i < before->count; i++)
        if (before->ids[i] == id)
            return false;
    if (before->count < MOST_ASKED)
        before->ids[before->count++] = id;
    return true;
}

/* Each child's whole group gets the signal, if the command or that child made the group. */
static void signal_children(pid_t command, asked *before, bool by_force) {
    FILE *const file = fopen("/proc/thread-self/children", "re");
    char word[16];
    while (file && fscanf(file, "%15s", word) == 1) {
        const pid_t child = (pid_t)strtol(word, NULL, 10);
        const pid_t group = getpgid(child);
        const pid_t whom = group == command || group == child ? -group : child;
        if (child > 0 && (by_force || is_first_time(before, whom)))
            kill(whom, by_force ? SIGKILL : SIGTERM);
    }
    if (file)
        fclose(file);
    else if (by_force || is_first_time(before, -command))
        kill(-command, by_force ? SIGKILL : SIGTERM);
}

/* The keeper's life. It starts with every signal blocked. */
static void keep(const char *const *words, const sigset_t *mask, pid_t parent, int news) {
    setpgid(0, 0);
    signal(SIGCHLD, SIG_DFL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    pid_t command = 0;
    const int failure = getppid() == parent ? spawn(words, mask, &command) : ESRCH;
    tell(news, failure);
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    sigaddset(&awaited, SIGTERM);
    while (reap(command, news) && sigwaitinfo(&awaited, NULL) != SIGTERM)
        continue;
    asked before = {0};
    for (int round = 0; round < 2 * PATIENCE && reap(0, news); round++) {
        signal_children(command, &before, round >= PATIENCE);
        usleep(10000);
    }
}

qo_exit qo_launch_start(const char *const *words, qo_launch *launch) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return qo_system_error("start", words[0]);
    sigset_t all;
    sigset_t mask;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &mask);
    const pid_t parent = getpid();
    *launch = (qo_launch){.keeper = fork(), .news = ends[0]};
    int failure = errno;
    if (launch->keeper == 0) {
        keep(words, &mask, parent, ends[1]);
        _exit(0);
    }
    close(ends[1]);
    if (launch->keeper > 0 && read(ends[0], &failure, sizeof failure) != sizeof failure)
        failure = ECHILD;
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    if (failure == 0)
        return QO_EXIT_DONE;
    qo_launch_stop(launch);
    errno = failure;
    return launch->keeper < 0
               ? qo_system_error("start", words[0])
               : qo_refuse_file(words[0], "cannot start this command: %s", strerror(failure));
}

int qo_launch_stop(const qo_launch *launch) {
    int status = 0;
    if (launch->keeper > 0) {
        kill(launch->keeper, SIGTERM);
        waitpid(launch->keeper, NULL, 0);
    }
    if (read(launch->news, &status, sizeof status) != sizeof status)
        status = 0;
    close(launch->news);
    return status;
}
