#include "input/scenario/build.h"

#include <string.h>

enum {
    MAX_WARNINGS = 50,
    MAX_TABLE_BYTES = 1 << 30,
    MAX_JOBS = 1000000000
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

qosopt_status qo_build_keep_texts(qo_build *build, const qo_keys *keys, const qo_field *fields,
                                  void *target) {
    for (size_t i = 0; i < keys->count; i++) {
        if (keys->keys[i].type != QO_KEY_TEXT || !fields[i].node)
            continue;
        const char **const text = (const char **)((char *)target + keys->keys[i].offset);
        QO_TRY(qo_build_keep_text(build, *text, text));
    }
    return QOSOPT_OK;
}

static const qo_platform *owner_of(const qo_build *build, qo_scope scope, const char *name) {
    const qo_span span = qo_span_of(name);
    if (qo_keys_find(&build->scenario->platform->input->keys[scope], span))
        return build->scenario->platform;
    const qo_platform *const *platform = build->platforms;
    while (*platform && !qo_keys_find(&(*platform)->input->keys[scope], span))
        platform++;
    return *platform;
}

qosopt_status qo_refuse_foreign_keys(qo_build *build, qo_scope scope, const qo_field *fields,
                                     const void *target) {
    const qo_keys *const keys = &build->schema->in[scope];
    const qo_platform *const platform = build->scenario->platform;
    for (size_t i = 0; i < keys->count; i++) {
        const qo_field field = fields[i];
        const qo_platform *const owner = field.node ? owner_of(build, scope, field.name) : NULL;
        if (!owner || owner == platform || qo_is_idle(&keys->keys[i], field, target))
            continue;
        const char *const(*mend)[2] = platform->input->mends;
        while ((*mend)[0] && strcmp((*mend)[0], field.name) != 0)
            mend++;
        build->met_foreign_key = true;
        return qo_bad_input(build->error, field.node->place,
                            "`%s` is only for `platform.scheduler: %s`\n  %s", field.name,
                            owner->name,
                            (*mend)[0] ? (*mend)[1] : "Remove it, or change the scheduler.");
    }
    return QOSOPT_OK;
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

static size_t table_bytes(const qo_cached *entry) {
    const qo_workload *const workload = entry->workload;
    if (!workload)
        return entry->row_count * sizeof *entry->rows;
    /* A view repeats the times that several modes share; its origin has them once. */
    const qo_modes *const modes = workload->origin ? &workload->origin->modes : &workload->modes;
    size_t points = workload->times.trace ? 0 : workload->times.count;
    for (size_t i = 0; i < modes->count; i++)
        points += modes->times[i].count;
    return points * sizeof(qo_point) + modes->count * modes->count * sizeof *modes->transitions;
}

qosopt_status qo_build_account(qo_build *build, const qo_cached *entry, qo_place place) {
    const size_t bytes = table_bytes(entry);
    const size_t jobs =
        entry->workload && entry->workload->times.trace ? entry->workload->times.count : 0;
    build->table_bytes += bytes;
    build->jobs += jobs;
    if (build->jobs > MAX_JOBS)
        return qo_bad_input(
            build->error, place,
            "with this, the traces have more than %d jobs in all\n"
            "  Shorten them. Tasks share a trace when they give it the same `skip`.",
            MAX_JOBS);
    if (build->table_bytes > MAX_TABLE_BYTES)
        return qo_bad_input(
            build->error, place,
            "with this, the distributions and tables take more than %d GB in all\n"
            "  Use fewer rows or a longer `step`, or let tasks share one and differ "
            "in `scale`.",
            MAX_TABLE_BYTES >> 30);
    return QOSOPT_OK;
}
