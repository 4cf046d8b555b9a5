#include "host/cgroups.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static int version_of(const char *line, const char *mount, const char *controller) {
    const char *const kind = strstr(line, " - ");
    qo_line controllers;
    if (kind && strncmp(kind, " - cgroup ", strlen(" - cgroup ")) == 0)
        return qo_list_has(strrchr(line, ' '), controller) ? 1 : 0;
    if (!kind || strncmp(kind, " - cgroup2 ", strlen(" - cgroup2 ")) != 0)
        return 0;
    qo_find_line(qo_path_of("%s/cgroup.controllers", mount).text, "", &controllers);
    return qo_list_has(controllers.text, controller) ? 2 : 0;
}

qo_cgroups qo_find_cgroups(void) {
    return qo_find_controller("cpu");
}

qo_cgroups qo_find_controller(const char *controller) {
    qo_cgroups found = {.controller = controller};
    FILE *const file = fopen("/proc/self/mountinfo", "re");
    qo_line line;
    while (file && !found.version && fgets(line.text, sizeof line.text, file)) {
        line.text[strcspn(line.text, "\n")] = '\0';
        if (sscanf(line.text, "%*s %*s %*s %1000s %1000s", found.root.text, found.mount.text) == 2)
            found.version = version_of(line.text, found.mount.text, controller);
    }
    if (file)
        fclose(file);
    return found;
}

qo_path qo_cgroup_of(const qo_cgroups *cgroups, pid_t process) {
    qo_path folder = {""};
    FILE *const file =
        cgroups->version ? fopen(qo_path_of("/proc/%d/cgroup", process).text, "re") : NULL;
    qo_line line;
    while (file && !*folder.text && fgets(line.text, sizeof line.text, file)) {
        char *rest = line.text;
        strsep(&rest, ":");
        const char *const controllers = strsep(&rest, ":");
        const char *const path = strsep(&rest, "\n");
        if (!path ||
            (cgroups->version == 1 ? !qo_list_has(controllers, cgroups->controller) : *controllers))
            continue;
        const size_t mounted =
            strcmp(cgroups->root.text, "/") == 0 ? 0 : strlen(cgroups->root.text);
        if (strncmp(path, cgroups->root.text, mounted) == 0)
            folder = qo_path_of("%s%s", cgroups->mount.text,
                                strcmp(path, "/") == 0 ? "" : path + mounted);
    }
    if (file)
        fclose(file);
    return folder;
}

bool qo_cgroup_passes_on(const qo_cgroups *cgroups, const char *folder) {
    qo_line enabled;
    qo_find_line(qo_path_of("%s/cgroup.subtree_control", folder).text, "", &enabled);
    return cgroups->version == 1 || qo_list_has(enabled.text, "cpu");
}

qo_path qo_cgroup_home(const qo_cgroups *cgroups) {
    qo_path folder = qo_cgroup_of(cgroups, getpid());
    while (strlen(folder.text) > strlen(cgroups->mount.text)) {
        if (qo_cgroup_passes_on(cgroups, folder.text))
            return folder;
        char *const slash = strrchr(folder.text, '/');
        *(slash ? slash : folder.text) = '\0';
    }
    return cgroups->mount;
}

static const char *mend_for(int version, int failure) {
    if (failure == EACCES || failure == EPERM)
        return "Run it with sudo.";
    if (failure == EROFS)
        return "Run it on the host itself: a container's cgroups are read-only.";
    if (failure == ENOENT && version == 1)
        return "Its parent must be a cgroup of the cpu controller, which is usually mounted at "
               "/sys/fs/cgroup/cpu.";
    if (failure == ENOENT)
        return "Its parent must be a cgroup with +cpu in its cgroup.subtree_control.";
    return "Check that no cgroup above it has a smaller quota.";
}

qosopt_status qo_explain_cgroup(const qo_cgroups *cgroups, const char *folder, int failure,
                                qo_error *error) {
    if (!cgroups->version)
        return qo_failed(error, "this host has no cgroup `cpu` controller mounted\n  Run it on the "
                                "host itself, outside any container.");
    return qo_failed(error, "cannot set up the cgroup %s: %s\n  %s", folder,
                     failure == EIO ? "a value read back differently" : strerrordesc_np(failure),
                     mend_for(cgroups->version, failure));
}
