/* What the words in a data file's header and comments say. */
#ifndef QO_INPUT_DATA_NAMES_H
#define QO_INPUT_DATA_NAMES_H

#include "input/text/words.h"

/* The earliest position in `words` of any word of `name`, as for qo_word_index. Words end at
 * punctuation and at a capital that follows a small letter. */
int qo_name_rank(qo_span name, const char *words);

/* The nanoseconds in the unit of "cpu_ns", "timeMs", "us_decode" or "time (10 us)"; 0 when none is
 * clear. */
double qo_name_unit(qo_span name);
bool qo_name_is_percent(qo_span name);

/* Whether it names a column of row numbers. */
bool qo_name_is_index(qo_span name);

/* Whether its values tell tasks, threads or programs apart. */
bool qo_name_is_identity(qo_span name);

/* Whether it may do so, or only group the jobs of one task, as "series" may. */
bool qo_name_may_be_identity(qo_span name);

/* Whether its values are units of time. */
bool qo_name_is_unit(qo_span name);

/* Whether `name` starts with all but the last word of `unit_name`, as "wait" and "wait.value" do
 * for "wait_unit". */
bool qo_name_goes_with_unit(qo_span name, qo_span unit_name);

/* Whether it names instants, and not durations. */
bool qo_name_is_instant(qo_span name);

/* Whether it names a figure about many jobs, such as their mean. */
bool qo_name_is_statistic(qo_span name);

/* Whether it names how often something happened. */
bool qo_name_is_count(qo_span name);

/* The nanoseconds in the unit of a sentence such as "all times are in ms"; 0 without one. */
double qo_sentence_unit(qo_span text);

/* Whether it labels a summary row, as "Total" does. */
bool qo_name_is_summary(qo_span name);

/* Whether the text is of the form "unit: VALUE". */
bool qo_unit_statement(qo_span text, qo_span *value);

#endif
