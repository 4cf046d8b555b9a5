/* A scenario's single values. Each reader leaves its result alone when the field is absent. */
#ifndef QO_INPUT_SCENARIO_VALUES_H
#define QO_INPUT_SCENARIO_VALUES_H

#include "input/scenario/keys.h"
#include "input/text/decimal.h"

/* "`name` must be EXPECTED, not VALUE", then the mend. */
qosopt_status qo_refuse(qo_field field, const char *expected, const char *mend, qo_error *error);

bool qo_is_word(qo_field field, const char *word);

/* One line of text, which stays in the document. */
qosopt_status qo_read_text(qo_field field, const char **text, qo_error *error);
qosopt_status qo_read_choice(qo_field field, const char *const *names, size_t count, size_t *index,
                             qo_error *error);
qosopt_status qo_read_flag(qo_field field, bool *flag, qo_error *error);
qosopt_status qo_read_whole(qo_field field, int least, int most, int *value, qo_error *error);
qosopt_status qo_read_number(qo_field field, double least, double most, double *value,
                             qo_error *error);

/* From 0 to 1, or a percentage. */
qosopt_status qo_read_share(qo_field field, qo_decimal *share, qo_error *error);
qosopt_status qo_read_probability(qo_field field, double *probability, qo_error *error);

/* From 1ns to QO_MAX_TIME, rounded down. */
qosopt_status qo_read_time(qo_field field, qosopt_time *time, qo_error *error);

/* Nanoseconds from `least` to QO_MAX_TIME, with their fraction. */
qosopt_status qo_read_duration(qo_field field, qosopt_time least, double *time, qo_error *error);

/* The period of a rate, as for qo_read_time. */
qosopt_status qo_read_rate(qo_field field, qosopt_time *period, qo_error *error);

/* The nanoseconds in `us` or `10us`. */
qosopt_status qo_read_unit(qo_field field, double *unit, qo_error *error);

/* Reads each given field that has a type or a reader into `target`, in the order of the table. */
qosopt_status qo_store_fields(const qo_keys *keys, const qo_field *fields, void *target,
                              qo_error *error);

/* qo_keys_read, and then that. */
qosopt_status qo_read_map(const qo_keys *keys, const qo_node *map, qo_field *fields, void *target,
                          qo_error *error);

/* Whether the value that `target` has been given asks for nothing: `auto`, `false` or the like. */
bool qo_is_idle(const qo_key *key, qo_field field, const void *target);

#endif
