/* The `machines` that a fleet may be made of. */
#include "input/scenario/build.h"
#include "model/resources.h"

#include <math.h>
#include <string.h>

enum {
    MOST_TYPES = 1000,
    LONGEST_NAME = 48
};

#define EXAMPLE "`{name: small, cpus: 4, cost: 0.17}`"

static const qo_key TABLE[] = {
    {"name", QO_TEXT_IN(qo_machine_type, name), .required = true},
    {"cpus", QO_WHOLE_IN(qo_machine_type, cpus, 1, QO_MAX_CPUS), .required = true},
    {"cost", QO_NUMBER_IN(qo_machine_type, cost, 0, 1e12)},
    {"speed", QO_NUMBER_IN(qo_machine_type, speed, 0.001, 1000)},
    {"has", .has_any_keys = true},
    {"available", QO_WHOLE_IN(qo_machine_type, available, 0, 1000000000)},
};

const qo_keys qo_machine_keys = {"a machine", EXAMPLE, QO_KEYS(TABLE)};

/* An export has a folder for each machine. */
static qosopt_status check_name(const qosopt_scenario *scenario, const char *name, qo_place place,
                                qo_error *error) {
    static const char SAFE[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-";
    if (strchr(".-", *name) || name[strspn(name, SAFE)] || strlen(name) > LONGEST_NAME)
        return qo_bad_input(error, place,
                            "a machine's name is also that of its folder in an export\n  Use up to "
                            "%d letters, digits and `_.-`, and start with a letter or a digit.",
                            LONGEST_NAME);
    for (size_t i = 0; i < scenario->type_count; i++)
        if (strcmp(scenario->types[i].name, name) == 0)
            return qo_bad_input(error, place,
                                "machines %zu and %zu are both called `%s`\n"
                                "  Rename one. `available` says how many there are of a type.",
                                i + 1, scenario->type_count + 1, name);
    return QOSOPT_OK;
}

static qosopt_status read_type(qo_build *build, const qo_node *node, qo_machine_type *type) {
    qo_field fields[QO_COUNT_OF(TABLE) + 1] = {0};
    *type = (qo_machine_type){.name = "", .cost = NAN, .speed = 1, .available = SIZE_MAX};
    QO_TRY(qo_read_map(&qo_machine_keys, node, fields, type, build->error));
    QO_TRY(qo_build_keep_texts(build, &qo_machine_keys, fields, type));
    QO_TRY(check_name(build->scenario, type->name, qo_given(fields, "name")->place, build->error));
    return qo_read_amounts(build, (qo_field){"has", qo_given(fields, "has"), true}, &type->has);
}

/* Without any costs, the cheapest fleet is that with the fewest machines. */
static qosopt_status settle_costs(qo_build *build, const qo_node *list, qo_machine_type *types) {
    for (size_t i = 0; i < list->count; i++) {
        const size_t lacking = isnan(types[0].cost) ? 0 : i;
        if (!isnan(types[i].cost) != !isnan(types[0].cost))
            return qo_bad_input(build->error, list->entries[lacking].value->place,
                                "machine `%s` has no `cost`, and others have one\n"
                                "  Give it one; that of a machine you already own may be 0.",
                                types[lacking].name);
    }
    for (size_t i = 0; i < list->count; i++)
        types[i].cost = isnan(types[i].cost) ? 1 : types[i].cost;
    return QOSOPT_OK;
}

/* A type has none of a thing that only others list. `platform.has` gives those that none lists. */
static qosopt_status complete_amounts(qo_build *build, const qo_node *list,
                                      qo_machine_type *types) {
    const qo_amounts *const usual = &build->scenario->has;
    qo_amount things[QO_MAX_AMOUNTS];
    qo_amounts all = {things, 0};
    for (size_t i = 0; i <= list->count; i++) {
        const qo_amounts *const has = i < list->count ? &types[i].has : usual;
        for (size_t k = 0; k < has->count; k++) {
            if (qo_find_amount(&all, has->at[k].name))
                continue;
            if (all.count == QO_MAX_AMOUNTS)
                return qo_bad_input(build->error, list->place,
                                    "the machines have more than %d different things\n"
                                    "  Leave out those that no task `uses`.",
                                    QO_MAX_AMOUNTS);
            things[all.count] = has->at[k];
            things[all.count++].value *= i == list->count;
        }
    }
    for (qo_machine_type *type = types; type < types + list->count; type++) {
        qo_amount *const own = qo_arena_alloc(&build->scenario->arena, all.count, sizeof *own);
        if (!own)
            return qo_no_memory(build->error);
        for (size_t k = 0; k < all.count; k++) {
            const qo_amount *const given = qo_find_amount(&type->has, things[k].name);
            own[k] = given ? *given : things[k];
        }
        type->has = (qo_amounts){own, all.count};
    }
    return QOSOPT_OK;
}

qosopt_status qo_read_machines(qo_build *build, const qo_node *list) {
    qosopt_scenario *const scenario = build->scenario;
    if (!list)
        return QOSOPT_OK;
    if (list->kind != QO_LIST || list->count == 0 || list->count > MOST_TYPES)
        return qo_bad_input(build->error, list->place,
                            "`machines` must be a list of 1 to %d types of machine\n"
                            "  Start each with a dash, and then, for example, " EXAMPLE ".",
                            MOST_TYPES);
    qo_machine_type *const types = qo_arena_alloc(&scenario->arena, list->count, sizeof *types);
    if (!types)
        return qo_no_memory(build->error);
    for (scenario->types = types; scenario->type_count < list->count; scenario->type_count++)
        QO_TRY(read_type(build, list->entries[scenario->type_count].value,
                         &types[scenario->type_count]));
    QO_TRY(settle_costs(build, list, types));
    return complete_amounts(build, list, types);
}
