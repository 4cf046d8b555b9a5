/* Figures as a report words them. Each rounds toward safety, and shows NaN as a dash. */
#ifndef QO_REPORT_PAGE_WORDS_H
#define QO_REPORT_PAGE_WORDS_H

#include "output/wording.h"
#include "report/report_data.h"

qo_label qo_word_value(qo_goal goal, double value, double cap);

/* "6641 µs", or "41.708 ms" from 10 ms on; and three digits, rounded up. */
qo_label qo_word_time(qosopt_time time);
qo_label qo_word_rough_time(double time);

qo_label qo_word_on_time(double miss);
qo_label qo_word_miss(double miss);
qo_label qo_word_odds(double miss);
qo_label qo_word_quality(double quality, const char *unit); /* `unit` may be NULL */
qo_label qo_word_freeze(qosopt_time freeze);
qo_label qo_word_load(double share);

/* Summed over the CPUs: "90.00%", or "60.80 CPUs" where several hold more than one's worth. */
qo_label qo_word_total(double share, double cap, int cpus);
qo_label qo_word_allocation(const qo_task *task, qosopt_time budget);
qo_label qo_word_percent(double share); /* one that the scenario gives, such as the cap */
qo_label qo_word_headroom(double factor);

/* These write escaped text. */
void qo_say_task(qo_text *page, const qo_task *task); /* with its choice */
void qo_say_batch(qo_text *page, const qo_batch *batch);
void qo_say_field(qo_text *page, const qo_result_field *field, const qo_reservation *copy,
                  double cap);

/* "Feasible", or what is wrong, as a tag. */
void qo_say_outcome(qo_text *page, const qo_key_figures *key_figures);

#endif
