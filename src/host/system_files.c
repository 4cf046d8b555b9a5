#include "host/system_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

qo_path qo_path_of(const char *format, ...) {
    qo_path path;
    QO_WITH_ARGUMENTS(format, qo_vformat(path.text, sizeof path.text, format, arguments));
    return path;
}

bool qo_find_line(const char *path, const char *prefix, qo_line *rest) {
    rest->text[0] = '\0';
    FILE *const file = fopen(path, "re");
    if (!file)
        return false;
    qo_line line;
    bool found = false;
    while (!found && fgets(line.text, sizeof line.text, file))
        found = strncmp(line.text, prefix, strlen(prefix)) == 0;
    fclose(file);
    if (!found)
        return false;
    line.text[strcspn(line.text, "\n")] = '\0';
    const char *const after = line.text + strlen(prefix);
    qo_format(rest->text, sizeof rest->text, "%s", after + strspn(after, " \t:"));
    return true;
}

int64_t qo_find_number(const char *path, const char *prefix) {
    qo_line line;
    char *end = NULL;
    qo_find_line(path, prefix, &line);
    const int64_t number = strtoll(line.text, &end, 10);
    return end > line.text ? number : -1;
}

int64_t qo_find_bytes(const char *path, const char *prefix) {
    const int64_t kilobytes = qo_find_number(path, prefix);
    return kilobytes > 0 ? 1024 * kilobytes : 0;
}

int qo_write_setting(const char *folder, const char *name, const char *format, ...) {
    const int file = open(qo_path_of("%s/%s", folder, name).text, O_WRONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    qo_line value;
    QO_WITH_ARGUMENTS(format, qo_vformat(value.text, sizeof value.text, format, arguments));
    const int failure = write(file, value.text, strlen(value.text)) < 0 ? errno : 0;
    close(file);
    return failure;
}

bool qo_list_has(const char *list, const char *word) {
    for (; *list; list += strspn(list, " ,")) {
        const size_t length = strcspn(list, " ,");
        if (length == strlen(word) && strncmp(list, word, length) == 0)
            return true;
        list += length;
    }
    return false;
}

qo_cpu_times qo_parse_cpu_times(const char *columns) {
    enum {
        NICE = 1,
        IDLE = 3,
        IO_WAIT = 4,
        STEAL = 7 /* the columns of proc_stat(5) after it repeat others */
    };
    double seconds[STEAL + 1];
    double all = 0;
    for (int i = 0; i <= STEAL; i++) {
        char *end = NULL;
        all += seconds[i] = (double)strtoll(columns, &end, 10) / (double)sysconf(_SC_CLK_TCK);
        columns = end;
    }
    return (qo_cpu_times){all, seconds[IDLE] + seconds[IO_WAIT], seconds[NICE], seconds[STEAL]};
}
