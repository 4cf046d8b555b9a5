#include "cli/record/container.h"

#include "cli/child.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
        const qo_child_output reply = qo_run_child((const char *const[]){
            TOOLS[i], "container", "inspect", "--format", "{{.State.Pid}} {{.Id}}", name, NULL});
        if (reply.succeeded)
            return aim(call, name, reply.line, recording);
        const size_t length = strlen(complaints);
        if (reply.started)
            snprintf(complaints + length, sizeof complaints - length, "\n  %s says: %s", TOOLS[i],
                     reply.line);
    }
    return qo_refuse_file(name,
                          "cannot find this container%s\n  Give a name that `docker ps` or `podman "
                          "ps` shows, or its main process with --pid.",
                          *complaints ? complaints
                                      : ", as none of docker, podman and nerdctl is installed");
}
