#include "input/data/loads/load.h"

#include "input/data/names.h"

static const struct {
    const char *name, *words;
    double unit;
} UNITS[] = {{"percent", "% percent", QO_PERCENT_LOAD},
             {"millicores", "m millicores millicore mcpu mcores", QO_MILLICORE_LOAD},
             {"cores", "cores core cpus cpu vcpus vcpu", QO_CORE_LOAD},
             {"nanocores", "n nanocores", 1}};

double qo_load_unit(qo_span text) {
    for (size_t i = 0; i < QO_COUNT_OF(UNITS); i++)
        if (qo_word_index(text, UNITS[i].words) >= 0)
            return UNITS[i].unit;
    return 0;
}

const char *qo_load_unit_name(double unit) {
    size_t i = 0;
    while (i + 1 < QO_COUNT_OF(UNITS) && UNITS[i].unit != unit)
        i++;
    return UNITS[i].name;
}

double qo_name_load_unit(qo_span name) {
    if (qo_name_is_percent(name) || qo_name_rank(name, "perc cpuperc pcpu") >= 0)
        return QO_PERCENT_LOAD;
    if (qo_name_rank(name, "milli millicores mcpu mcores") >= 0 || qo_same_name(name, "cpu (m)"))
        return QO_MILLICORE_LOAD;
    if (qo_name_rank(name, "nano nanocores") >= 0)
        return 1;
    return qo_name_rank(name, "cores") >= 0 ? QO_CORE_LOAD : 0;
}

bool qo_name_is_load(qo_span name) {
    if (qo_name_unit(name) != 0 ||
        qo_name_rank(name, "time limit limits request requests quota throttled avg") >= 0)
        return false;
    return qo_name_rank(name, "cpuperc pcpu millicores mcpu") >= 0 ||
           (qo_name_rank(name, "cpu") >= 0 &&
            (qo_name_load_unit(name) != 0 ||
             qo_name_rank(name, "usage load util utilization utilisation") >= 0));
}

bool qo_name_is_idle(qo_span name) {
    return qo_name_rank(name, "idle") >= 0 && qo_name_unit(name) == 0 &&
           (qo_name_is_percent(name) || qo_name_rank(name, "cpu usage") >= 0);
}

bool qo_name_is_surely_load(qo_span name) {
    /* These may be of a second. */
    if (qo_name_rank(name, "milli nano") >= 0 && qo_name_rank(name, "cores") < 0)
        return false;
    return ((qo_name_is_load(name) || qo_name_is_idle(name)) && qo_name_load_unit(name) != 0) ||
           qo_word_index(name, "%usr %user %system %sys") >= 0;
}

qo_cell_kind qo_load_read(qo_span text, char mark, double *number, double *unit) {
    const char *end = text.end;
    while (end > text.start && !qo_is_digit(end[-1]))
        end--;
    const qo_span suffix = qo_trim((qo_span){end, text.end});
    /* `M` is a million, and often of bytes. */
    if (suffix.start < suffix.end && (qo_load_unit(suffix) == 0 || *suffix.start == 'M'))
        return QO_CELL_TEXT;
    qo_cell cell;
    text.end = end;
    const qo_cell_kind kind = !mark                             ? qo_cell_classify(text, &cell)
                              : qo_cell_read(text, mark, &cell) ? QO_CELL_PLAIN
                                                                : QO_CELL_TEXT;
    if (kind == QO_CELL_TEXT)
        return kind;
    *number = cell.number.value;
    *unit = suffix.start < suffix.end ? qo_load_unit(suffix) : *unit;
    return kind;
}
