/* A task's `uses` and a machine's `has`: amounts by name, such as {memory: 600MB, nvenc: 1}. */
#include "input/scenario/build.h"
#include "model/resources.h"

#include <math.h>
#include <string.h>

/* One spelling for each kind of unit. Kubernetes and Docker leave out the B of bytes. */
static const char *base_of(const char *unit, bool has_prefix) {
    static const char *const SAME[][2] = {
        {"bps", "bit/s"}, {"b/s", "bit/s"}, {"bits/s", "bit/s"}, {"Bps", "B/s"}};
    for (size_t i = 0; i < QO_COUNT_OF(SAME); i++)
        if (strcmp(unit, SAME[i][0]) == 0)
            return SAME[i][1];
    return has_prefix && !*unit ? "B" : unit;
}

static qosopt_status read_amount(qo_build *build, qo_field field, qo_amount *amount) {
    static const char PREFIXES[] = "KMGTP";
    qo_span unit = qo_span_of(field.node->text);
    const bool is_number = qo_take_number(&unit, &amount->value);
    const char *const text = unit.start;
    if (!is_number || !(amount->value >= 0 && amount->value < 1e18) ||
        (*text && !strchr("kKMGTPBb%", *text)))
        return qo_refuse(field, "an amount of zero or more",
                         "Write, for example, `1`, `0.5`, `600MB`, `2GiB` or `40Mbit/s`.",
                         build->error);
    const char *const prefix = *text ? strchr(PREFIXES, *text == 'k' ? 'K' : *text) : NULL;
    const bool is_binary = prefix && text[1] == 'i';
    amount->multiple = prefix ? pow(is_binary ? 1024 : 1000, (double)(prefix - PREFIXES + 1)) : 1;
    amount->value *= amount->multiple;
    amount->name = qo_arena_copy(&build->scenario->arena, field.name);
    amount->unit = qo_arena_copy(&build->scenario->arena, text);
    if (!amount->name || !amount->unit)
        return qo_no_memory(build->error);
    amount->base = base_of(amount->unit + (prefix != NULL) + is_binary, prefix != NULL);
    return QOSOPT_OK;
}

static qosopt_status check_unit(const qo_build *build, qo_field field, const qo_amount *amount) {
    const qosopt_scenario *const scenario = build->scenario;
    for (size_t i = 0; i <= scenario->type_count; i++) {
        const qo_machine_type *const type = i > 0 ? &scenario->types[i - 1] : NULL;
        const qo_amount *const has = qo_find_amount(type ? &type->has : &scenario->has, field.name);
        if (has && strcmp(has->base, amount->base) != 0 && has->value > 0 && amount->value > 0)
            return qo_bad_input(build->error, field.node->place,
                                "`%s` is %s here and %s in `%s%s.has`\n"
                                "  Give both in the same kind of unit.",
                                field.name, field.node->text, qo_show_amount(has->value, has).text,
                                type ? "machines." : "platform", type ? type->name : "");
    }
    return QOSOPT_OK;
}

qosopt_status qo_read_amounts(qo_build *build, qo_field field, qo_amounts *amounts) {
    if (!field.node)
        return QOSOPT_OK;
    if (field.node->kind != QO_MAP || field.node->count > QO_MAX_AMOUNTS)
        return qo_refuse(field, "up to 64 names, each with an amount",
                         "Write, for example, `{memory: 600MB, nvenc: 1}`.", build->error);
    qo_amount *const all = qo_arena_alloc(&build->scenario->arena, field.node->count, sizeof *all);
    if (!all)
        return qo_no_memory(build->error);
    *amounts = (qo_amounts){all, 0};
    for (size_t i = 0; i < field.node->count; i++) {
        const char *const name = field.node->entries[i].key->text;
        const qo_field each = {.name = name, .node = qo_node_find(field.node, name)};
        if (each.node->kind == QO_NULL || qo_find_amount(amounts, name))
            continue;
        qo_amount *const amount = &all[amounts->count];
        QO_TRY(read_amount(build, each, amount));
        QO_TRY(check_unit(build, each, amount));
        amounts->count++;
    }
    return QOSOPT_OK;
}
