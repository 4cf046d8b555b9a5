#include "analysis/loads.h"

#include "base/number.h"
#include "model/platform.h"

static void describe_series(const qo_task *task, qo_text *text) {
    const qo_load *const load = &task->load;
    qo_text_printf(text, "%zu sample%s of its load, ", load->samples,
                   load->samples == 1 ? "" : "s");
    if (load->interval == 0)
        qo_text_puts(text, "at an unknown sampling `interval`");
    else
        qo_text_printf(text, "at a sampling interval of %s", qo_show_time(load->interval).text);
    if (load->periods > 1)
        qo_text_printf(text, ", each held for %zu periods", load->periods);
    else if (load->interval != task->period)
        qo_text_printf(text, ", each taken as one period of %s", qo_show_time(task->period).text);
}

static void describe_promise(const qo_task *task, qo_text *text) {
    const qo_load *const load = &task->load;
    qo_text_puts(text, ". A load hides the peaks of single frames, so the result says whether the "
                       "task keeps up on average, and not whether each frame is on time. ");
    if (load->interval == 0 || task->deadline < load->interval)
        qo_text_printf(text,
                       "The deadline of %s %s shorter than the interval over which the load was "
                       "measured, and is not promised. ",
                       qo_show_time(task->deadline).text, load->interval == 0 ? "may be" : "is");
    qo_text_puts(text, "`qosopt record` measures each frame.");
}

qosopt_status qo_warn_of_load(qosopt_result *result, const qo_task *task, qo_error *error) {
    const qo_load *const load = &task->load;
    if (!load->given)
        return QOSOPT_OK;
    qo_text text = {0};
    qo_text_printf(&text, "Task '%s' is known only by ", qo_task_title(task));
    if (load->samples > 0)
        describe_series(task, &text);
    else
        qo_text_printf(&text, "a load of %s of one CPU",
                       qo_show_percent_up(qo_task_peak_load(task), 2).text);
    describe_promise(task, &text);
    if (load->sets_threads)
        qo_text_printf(&text, " It is taken to use %d CPU%s at once; `threads` says otherwise.",
                       qo_task_threads(task), qo_task_threads(task) == 1 ? "" : "s");
    if (load->sets_threads && qo_task_threads(task) > 1 && qo_task_peak_load(task) <= 1)
        qo_text_puts(&text, " If it has only one thread, add `threads: 1`: it is then too near a "
                            "whole CPU to be sure of keeping up.");
    if (load->sets_floor)
        qo_text_printf(&text, " With no floor given, it must keep up in %s of its periods.",
                       qo_show_percent(1 - task->max_miss, 2).text);
    if (!task->platform->is_fluid && result->scenario->cpus > 1)
        qo_text_puts(&text, " Here it stays on one CPU; programs that move between CPUs need "
                            "`platform.scheduler: cgroup`.");
    return qo_notes_take(&result->warnings, &text, error);
}
