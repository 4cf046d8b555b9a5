#include "input/scenario/values.h"

#include "base/spelling.h"
#include "base/units.h"
#include "input/text/unit.h"

#include <string.h>

typedef struct phrase {
    char text[240];
} phrase;

static QO_PRINTF(1, 2) phrase say(const char *format, ...) {
    phrase said;
    va_list arguments;
    va_start(arguments, format);
    qo_vformat(said.text, sizeof said.text, format, arguments);
    va_end(arguments);
    return said;
}

qosopt_status qo_refuse(qo_field field, const char *expected, const char *mend, qo_error *error) {
    if (field.node->kind == QO_EMPTY)
        return qo_bad_input(error, field.node->place,
                            "`%s` has no value\n  Give it %s, or remove it.", field.name, expected);
    const char *const comma = strchr(field.node->text, ',');
    if (comma && qo_is_digit(field.node->text[0]) && qo_is_digit(comma[1]))
        mend = "Write decimals with a point, and no separator between thousands.";
    return qo_bad_input(error, field.node->place, "`%s` must be %s, not %s\n  %s", field.name,
                        expected, qo_node_describe(field.node).text, mend);
}

/* A number, and what follows it. */
static bool split(qo_span text, qo_decimal *number, qo_span *rest) {
    const char *const end = qo_decimal_scan(text, '.', number);
    *rest = qo_trim((qo_span){end ? end : text.start, text.end});
    return end != NULL;
}

static bool is_bare_number(qo_field field, qo_decimal *number) {
    qo_span rest;
    return split(qo_span_of(field.node->text), number, &rest) && rest.start == rest.end;
}

bool qo_is_word(qo_field field, const char *word) {
    return field.node && qo_same_name(qo_span_of(field.node->text), word);
}

qosopt_status qo_read_text(qo_field field, const char **text, qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    if (field.node->kind != QO_SCALAR)
        return qo_refuse(field, "some text", "Put it in quotes if it holds `: `, `[` or `{`.",
                         error);
    for (const char *at = field.node->text; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7F')
            return qo_refuse(field, "one line of text",
                             "Remove its line breaks, tabs and control characters.", error);
    *text = field.node->text;
    return QOSOPT_OK;
}

qosopt_status qo_read_choice(qo_field field, const char *const *names, size_t count, size_t *index,
                             qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    for (size_t i = 0; i < count; i++) {
        if (qo_is_word(field, names[i])) {
            *index = i;
            return QOSOPT_OK;
        }
    }
    phrase list = say("%s", names[0]);
    for (size_t i = 1; i < count; i++)
        list = say("%s%s%s", list.text, i + 1 < count ? ", " : " or ", names[i]);
    const char *const nearest = qo_nearest_name(field.node->text, names, count);
    return qo_refuse(field, list.text, say("The nearest is `%s`.", nearest).text, error);
}

qosopt_status qo_read_flag(qo_field field, bool *flag, qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    const int index = qo_word_index(qo_span_of(field.node->text), "false true no yes off on");
    if (index < 0)
        return qo_refuse(field, "true or false", say("For example: `%s: true`", field.name).text,
                         error);
    *flag = index % 2 == 1;
    return QOSOPT_OK;
}

qosopt_status qo_read_whole(qo_field field, int least, int most, int *value, qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    qo_decimal number;
    bool exact = false;
    if (is_bare_number(field, &number))
        qo_decimal_floor(&number, 0, &exact);
    if (!exact || number.value < least || number.value > most)
        return qo_refuse(field, say("a whole number from %d to %d", least, most).text,
                         say("For example: `%s: %d`", field.name, least).text, error);
    *value = (int)number.value;
    return QOSOPT_OK;
}

qosopt_status qo_read_number(qo_field field, double least, double most, double *value,
                             qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    qo_decimal number;
    if (!is_bare_number(field, &number))
        return qo_refuse(field, "a number", "Write it with no unit, as in `2.5`.", error);
    if (number.value < least || number.value > most)
        return qo_refuse(field, say("from %g to %g", least, most).text,
                         "Use a number in that range.", error);
    *value = number.value;
    return QOSOPT_OK;
}

qosopt_status qo_read_share(qo_field field, qo_decimal *share, qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    qo_decimal number;
    qo_span rest;
    const bool numeric = split(qo_span_of(field.node->text), &number, &rest);
    const bool percent = qo_word_index(rest, "%") == 0;
    if (!numeric || (!percent && rest.start != rest.end))
        return qo_refuse(field, "a fraction or a percentage", "Write it as `0.95` or `95%`.",
                         error);
    if (percent)
        qo_decimal_shift(&number, -2);
    bool exact = false;
    const int64_t whole = qo_decimal_floor(&number, 0, &exact);
    if (number.negative || whole > 1 || (whole == 1 && !exact))
        return qo_refuse(field, "from 0 to 1, or from 0% to 100%",
                         !percent && !number.negative && number.value <= 100
                             ? say("For a percentage, write `%.40s%%`.", field.node->text).text
                             : "Use a value in that range.",
                         error);
    *share = number;
    return QOSOPT_OK;
}

qosopt_status qo_read_probability(qo_field field, double *probability, qo_error *error) {
    qo_decimal share = {.value = *probability};
    QO_TRY(qo_read_share(field, &share, error));
    *probability = share.value;
    return QOSOPT_OK;
}

static qosopt_status read_nanoseconds(qo_field field, qosopt_time least, qo_decimal *time,
                                      qo_error *error) {
    const char *const text = field.node->text;
    if (is_bare_number(field, time)) {
        const char *const likely = time->value < 1000 ? "ms" : "us";
        return qo_bad_input(error, field.node->place,
                            "`%s` has no unit\n"
                            "  Write `%.40s%s` if that is what you mean. The units are ns, us, ms "
                            "and s.",
                            field.name, text, likely);
    }
    qo_span unit;
    const int power = split(qo_span_of(text), time, &unit) ? qo_unit_power(unit) : -1;
    if (power < 0)
        return qo_refuse(field, "a time",
                         qo_word_index(unit, "fps hz") >= 0
                             ? "Give a frequency as `rate`, in place of `period`."
                             : "Write a number and one of ns, us, ms and s, as in `30ms`.",
                         error);
    qo_decimal_shift(time, power);
    bool exact = false;
    if (time->negative || qo_decimal_floor(time, 0, &exact) < least ||
        time->value > (double)QO_MAX_TIME)
        return qo_refuse(
            field,
            say("from %s to %s", qo_show_time(least).text, qo_show_time(QO_MAX_TIME).text).text,
            "Check the number and its unit.", error);
    return QOSOPT_OK;
}

/* "256/48000" is a buffer of 256 samples, in seconds. */
static qosopt_status read_fraction(qo_field field, qosopt_time *time, qo_error *error) {
    qo_decimal top;
    qo_decimal bottom;
    qo_span rest;
    if (!split(qo_span_of(field.node->text), &top, &rest) || !qo_take(&rest, "/") ||
        !split(rest, &bottom, &rest) || bottom.digits == 0 || top.negative || bottom.negative ||
        (rest.start < rest.end && qo_unit_power(rest) < 0))
        return qo_refuse(field, "a time",
                         "Write it as `5ms`, or as a fraction of a second such as `256/48000`.",
                         error);
    if (rest.start == rest.end && top.value > bottom.value)
        return qo_bad_input(error, field.node->place,
                            "`%.40s` is over a second, and looks like a rate\n  Write `rate: "
                            "%.40s`, or `%s: %.40ss` if seconds are meant.",
                            field.node->text, field.node->text, field.name, field.node->text);
    *time = qo_decimal_divide(&top, &bottom, rest.start < rest.end ? qo_unit_power(rest) : 9);
    return *time >= 1 && *time <= QO_MAX_TIME
               ? QOSOPT_OK
               : qo_refuse(field, "from 1ns to 100000s", "Check the fraction.", error);
}

qosopt_status qo_read_time(qo_field field, qosopt_time *time, qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    if (strchr(field.node->text, '/'))
        return read_fraction(field, time, error);
    qo_decimal number;
    QO_TRY(read_nanoseconds(field, 1, &number, error));
    bool exact = false;
    *time = qo_decimal_floor(&number, 0, &exact);
    return QOSOPT_OK;
}

qosopt_status qo_read_duration(qo_field field, qosopt_time least, double *time, qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    qo_decimal number;
    QO_TRY(read_nanoseconds(field, least, &number, error));
    *time = number.value;
    return QOSOPT_OK;
}

/* Under this, as in 1/60, a slow rate may well be meant. */
static const double LEAST_SAMPLE_RATE = 1000;

qosopt_status qo_read_rate(qo_field field, qosopt_time *period, qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    qo_decimal jobs;
    if (is_bare_number(field, &jobs))
        return qo_bad_input(error, field.node->place,
                            "`%s` has no unit\n  Write `%.40sfps` or `%.40sHz`.", field.name,
                            field.node->text, field.node->text);
    qo_decimal seconds = {.digits = 1};
    qo_span unit;
    const bool numeric = split(qo_span_of(field.node->text), &jobs, &unit);
    qo_span after;
    const bool ratio = qo_has_prefix(unit, "/") &&
                       split(qo_trim((qo_span){unit.start + 1, unit.end}), &seconds, &after);
    unit = ratio ? after : unit;
    const bool kilo = qo_word_index(unit, "khz") == 0;
    if (!numeric || !(kilo || unit.start == unit.end || qo_word_index(unit, "fps hz /s") >= 0))
        return qo_refuse(field, "a rate", "Write it as `25fps`, `50Hz` or `30000/1001`.", error);
    const qosopt_time time = jobs.digits == 0 || jobs.negative || seconds.negative
                                 ? 0
                                 : qo_decimal_divide(&seconds, &jobs, kilo ? 6 : 9);
    if (time < 1 || time > QO_MAX_TIME)
        return qo_refuse(field, "from 0.00001Hz to 1000000kHz", "Check the number and its unit.",
                         error);
    if (ratio && unit.start == unit.end && time > QO_SECOND && seconds.value >= LEAST_SAMPLE_RATE)
        return qo_bad_input(error, field.node->place,
                            "as a rate, `%.40s` is one job every %.4gs, so it looks like a period\n"
                            "  Write `period: %.40s`, or `%s: %.40sHz` if that rate is meant.",
                            field.node->text, (double)time / (double)QO_SECOND, field.node->text,
                            field.name, field.node->text);
    *period = time;
    return QOSOPT_OK;
}

qosopt_status qo_read_unit(qo_field field, double *unit, qo_error *error) {
    if (!field.node)
        return QOSOPT_OK;
    *unit = qo_unit_length(qo_span_of(field.node->text));
    if (*unit == 0)
        return qo_refuse(field, "a unit of time", "Use ns, us, ms, s or a multiple such as `10us`.",
                         error);
    return QOSOPT_OK;
}

static qosopt_status store_whole(const qo_key *key, qo_field field, void *member, qo_error *error) {
    int value = 0;
    QO_TRY(qo_read_whole(field, (int)key->least, (int)key->most, &value, error));
    const int64_t wide = value;
    memcpy(member, key->size == sizeof value ? (const void *)&value : &wide, key->size);
    return QOSOPT_OK;
}

static qosopt_status store_choice(const qo_key *key, qo_field field, unsigned *member,
                                  qo_error *error) {
    size_t index = 0;
    QO_TRY(qo_read_choice(field, key->names, key->name_count, &index, error));
    *member = (unsigned)index;
    return QOSOPT_OK;
}

static qosopt_status store(const qo_key *key, qo_field field, void *target, qo_error *error) {
    void *const member = (char *)target + key->offset;
    switch (key->read ? QO_KEY_OTHER : key->type) {
    case QO_KEY_TEXT:
        return qo_read_text(field, (const char **)member, error);
    case QO_KEY_FLAG:
        return qo_read_flag(field, member, error);
    case QO_KEY_CHOICE:
        return store_choice(key, field, member, error);
    case QO_KEY_WHOLE:
        return store_whole(key, field, member, error);
    case QO_KEY_NUMBER:
        return qo_read_number(field, key->least, key->most, member, error);
    case QO_KEY_PROBABILITY:
        return qo_read_probability(field, member, error);
    case QO_KEY_TIME:
        return qo_read_time(field, member, error);
    case QO_KEY_DURATION:
        return qo_read_duration(field, (qosopt_time)key->least, member, error);
    case QO_KEY_OTHER:
        break;
    }
    return key->read ? key->read(field, target, error) : QOSOPT_OK;
}

qosopt_status qo_store_fields(const qo_keys *keys, const qo_field *fields, void *target,
                              qo_error *error) {
    for (size_t i = 0; i < keys->count; i++)
        if (fields[i].node && !(keys->keys[i].takes_auto && qo_is_word(fields[i], "auto")))
            QO_TRY(store(&keys->keys[i], fields[i], target, error));
    return QOSOPT_OK;
}

qosopt_status qo_read_map(const qo_keys *keys, const qo_node *map, qo_field *fields, void *target,
                          qo_error *error) {
    QO_TRY(qo_keys_read(keys, map, fields, error));
    return qo_store_fields(keys, fields, target, error);
}

bool qo_is_idle(const qo_key *key, qo_field field, const void *target) {
    const void *const member = (const char *)target + key->offset;
    if (key->type == QO_KEY_FLAG)
        return !*(const bool *)member;
    qo_decimal number;
    return key->least_is_idle ? is_bare_number(field, &number) && number.value == key->least
                              : qo_is_word(field, "auto");
}
