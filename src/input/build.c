#include "input/build.h"

#include <string.h>

enum {
    MAX_WARNINGS = 50
};

const void *qo_build_keep(qo_build *build, const void *bytes, size_t size) {
    const void **const slot = qo_index_slot(&build->copies, &bytes, sizeof bytes);
    if (!slot || *slot)
        return slot ? *slot : NULL;
    void *const copy = qo_arena_alloc(&build->scenario->arena, size, 1);
    *slot = copy ? memcpy(copy, bytes, size) : NULL;
    return *slot;
}

qosopt_status qo_build_keep_text(qo_build *build, const char *text, const char **kept) {
    *kept = qo_build_keep(build, text, strlen(text) + 1);
    return *kept ? QOSOPT_OK : qo_no_memory(build->error);
}

qosopt_status qo_build_keep_place(qo_build *build, qo_place place, qo_place *kept) {
    *kept = place;
    return qo_build_keep_text(build, place.file, &kept->file);
}

qosopt_status qo_build_warn(qo_build *build, const qo_notes *warnings) {
    qo_notes *const all = &build->scenario->warnings;
    for (size_t i = 0; i < warnings->count && all->count <= MAX_WARNINGS; i++)
        QO_TRY(qo_notes_add(all, build->error, "%s",
                            all->count < MAX_WARNINGS
                                ? warnings->items[i]
                                : "Further warnings about the input are left out."));
    return QOSOPT_OK;
}
