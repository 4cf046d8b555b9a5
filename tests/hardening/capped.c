#include "capped.h"

#include <stdio.h>

qo_process run_capped(size_t kilobytes, int seconds, const char *arguments) {
    char script[1000];
    if (MEMORY_CAN_BE_CAPPED)
        snprintf(script, sizeof script, "ulimit -t %d && ulimit -v %zu && exec \"$0\" %s", seconds,
                 kilobytes, arguments);
    else
        snprintf(script, sizeof script, "ulimit -t %d && exec \"$0\" %s", 5 * seconds, arguments);
    return qo_process_run((qo_wiring){0}, (const char *[]){"sh", "-c", script, (QO_PROGRAM), NULL});
}
