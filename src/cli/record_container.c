#include "record_container.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct answer {
    bool given;     /* the tool is installed */
    bool found;     /* it knows the container */
    char line[512]; /* its last: "PID ID", or its complaint */
} answer;

static answer ask(const char *tool, const char *name) {
    const char *const words[] = {tool, "container", "inspect", "--format", "{{.State.Pid}} {{.Id}}",
                                 name, NULL};
    answer reply = {0};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return reply;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    pid_t child = 0;
    reply.given = posix_spawnp(&child, tool, &actions, NULL, (char *const *)words, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    FILE *const output = fdopen(ends[0], "r");
    for (char line[sizeof reply.line]; output && fgets(line, sizeof line, output);)
        if (*line != '\n')
            snprintf(reply.line, sizeof reply.line, "%.*s", (int)strcspn(line, "\n"), line);
    if (output)
        fclose(output);
    else
        close(ends[0]);
    int status = 1;
    reply.found = reply.given && waitpid(child, &status, 0) == child && status == 0;
    return reply;
}

static bool is_in_cgroup_of(long process, const char *id) {
    char line[4096];
    snprintf(line, sizeof line, "/proc/%ld/cgroup", process);
    FILE *const file = fopen(line, "re");
    bool found = false;
    while (file && *id && !found && fgets(line, sizeof line, file))
        found = strstr(line, id) != NULL;
    if (file)
        fclose(file);
    return found;
}

static qo_exit aim(const qo_call *call, const char *name, const char *line,
                   qosopt_recording *recording) {
    char *id = NULL;
    const long process = strtol(line, &id, 10);
    if (process <= 0)
        return qo_refuse_file(name, "this container is not running\n  Start it, and then record.");
    const bool own_cgroup = is_in_cgroup_of(process, id + strspn(id, " "));
    if (!own_cgroup)
        qo_say("warning: %s has no cgroup here, so process %ld and its children are recorded. If "
               "the container runs on another machine or in a virtual one, record there.",
               name, process);
    return qo_check(call, qosopt_recording_set(call->context, recording,
                                               own_cgroup ? QOSOPT_RECORDING_CGROUP_OF
                                                          : QOSOPT_RECORDING_PROCESS,
                                               process));
}

qo_exit qo_aim_at_container(const qo_call *call, const char *name, qosopt_recording *recording) {
    static const char *const TOOLS[] = {"docker", "podman", "nerdctl"};
    if (*name == '-' || !*name)
        return qo_usage_error(call, "--container needs a container's name or id");
    char complaints[2048] = "";
    for (size_t i = 0; i < sizeof TOOLS / sizeof *TOOLS; i++) {
        const answer reply = ask(TOOLS[i], name);
        if (reply.found)
            return aim(call, name, reply.line, recording);
        const size_t length = strlen(complaints);
        if (reply.given)
            snprintf(complaints + length, sizeof complaints - length, "\n  %s says: %s", TOOLS[i],
                     reply.line);
    }
    return qo_refuse_file(name,
                          "cannot find this container%s\n  Give a name that `docker ps` or `podman "
                          "ps` shows, or its main process with --pid.",
                          *complaints ? complaints
                                      : ", as none of docker, podman and nerdctl is installed");
}
