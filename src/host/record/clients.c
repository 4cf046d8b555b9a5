#include "host/record/clients.h"

#include "base/array.h"

#include <string.h>

static const char CONTAINER[] =
    "Start the container, then run `qosopt record -o DIR --container NAME`.";
static const char NODE[] =
    "On the container's machine, run `qosopt record -o DIR --pid PID` with its main process.";
static const char REMOTE[] = "Record on the other machine: `ssh HOST qosopt record -o DIR -- "
                             "COMMAND`.";
static const char UNIT[] = "Start the unit, then run `qosopt record -o DIR --pid $(systemctl show "
                           "--value -p MainPID UNIT)`.";

static const qo_client CLIENTS[] = {
    {"docker", CONTAINER},
    {"docker-compose", CONTAINER},
    {"podman", CONTAINER},
    {"podman-compose", CONTAINER},
    {"podman-remote", CONTAINER},
    {"nerdctl", CONTAINER},
    {"kubectl", NODE},
    {"oc", NODE},
    {"crictl", NODE},
    {"ctr", NODE},
    {"ssh", REMOTE},
    {"systemctl", UNIT},
    {"systemd-run", UNIT},
};

const qo_client *qo_find_client(const char *name) {
    for (size_t i = 0; i < QO_COUNT_OF(CLIENTS); i++)
        if (strcmp(name, CLIENTS[i].name) == 0)
            return &CLIENTS[i];
    return NULL;
}
