/* The reservations: for people at the top of a report, and for the kernel at its end. */
#include "model/cgroup.h"
#include "model/platform.h"
#include "output/result.h"
#include "report/page/html.h"
#include "report/page/page.h"
#include "report/page/words.h"
#include "report/result/sections.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static void add_name(qo_html_table *table, const qo_report_data *report, const qo_batch *batch) {
    const qo_reservation *const reservation = batch->reservation;
    const qosopt_result *const result = report->result;
    qo_html_table_open(table);
    qo_say_batch(table->page, batch);
    if (!reservation->meets_floor)
        qo_html_element(table->page, "span class=\"tag bad\"", "below floor");
    else if (reservation->limiting &&
             !report->batches[report->batch_count - 1].reservation->limiting &&
             result->verdict != QOSOPT_INFEASIBLE)
        qo_html_element(table->page, "span class=tag", "%s",
                        qo_qualities_are_probabilities(result) ? "worst" : "worst quality");
    if (result->optimised && reservation->task->budget > 0)
        qo_html_element(table->page, "span class=tag", "pinned");
}

static void add_batch(qo_html_table *table, const qo_report_data *report, const qo_batch *batch) {
    const qo_reservation *const reservation = batch->reservation;
    add_name(table, report, batch);
    if (batch->spread)
        qo_html_table_cell(table, "several");
    else
        qo_html_table_cell(table, "%d", reservation->cpu);
    qo_html_table_cell(table, "%s",
                       qo_word_allocation(reservation->task, reservation->budget).text);
    qo_html_table_cell(table, "%s", qo_word_time(reservation->task->server_period).text);
    qo_html_table_cell(table, "%s",
                       qo_word_total(reservation->bandwidth, report->result->cap, 1).text);
    qo_html_table_cell(table, "%s", qo_word_on_time(reservation->miss).text);
    qo_html_table_cell(table, "%s", qo_word_odds(reservation->miss).text);
    qo_html_table_cell(table, "%s",
                       qo_word_quality(reservation->quality, reservation->task->quality.unit).text);
    qo_html_table_cell(table, "%s", qo_word_freeze(reservation->freeze).text);
    if (qo_html_table_open(table))
        qo_say_floor(table->page, reservation->task);
}

static void explain_columns(qo_text *page, const qo_report_data *report, bool floors) {
    const qosopt_result *const result = report->result;
    qo_text_puts(page, "<p class=note>");
    qo_html_say(page,
                "The worst task comes first. A job is one piece of a task's work, such as decoding "
                "a frame; it is on time if it ends by its deadline, and otherwise it is a miss. %s",
                qo_platform_of(result->scenario)->pools_cpus
                    ? "1000 millicores are one CPU."
                    : "The budget is the CPU time that the kernel reserves for the task in every "
                      "period shown.");
    if (report->batch_count < result->count)
        qo_html_say(page, " A row marked × stands for that many copies of a task, and its figures "
                          "are for each copy.");
    double tail = 0;
    for (size_t i = 0; i < result->count; i++)
        tail = fmax(tail, result->reservations[i].task->freeze_tail);
    if (qo_shows_freezes(result))
        qo_html_say(page,
                    " A freeze is a run of late jobs, during which a picture would stand still. "
                    "For at least %s of jobs, it is no longer than the time shown.",
                    qo_word_percent(1 - tail).text);
    qo_html_say(page, "%s", floors ? " The floor is what the scenario requires of the task." : "");
    qo_text_puts(page, "</p>\n");
}

void qo_report_reservations(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const bool unmet = qo_lacks_budgets(result);
    const size_t shown = report->batch_count > QO_MOST_ROWS ? QO_WORST_ROWS : report->batch_count;
    const bool freezes = qo_shows_freezes(result);
    bool floors = false;
    for (size_t i = 0; i < shown; i++)
        floors |= qo_task_has_floor(report->batches[i].reservation->task);
    const char *const cpu = result->scenario->cpus > 1 && !unmet ? "CPU" : NULL;
    const qo_platform *const platform = qo_platform_of(result->scenario);
    const char *const quality = qo_qualities_are_probabilities(result) ? NULL : "Quality";
    const char *const headings[] = {"<Task",
                                    cpu,
                                    platform->pools_cpus ? "Millicores" : "Budget",
                                    platform->pools_cpus ? NULL : "Every",
                                    "CPU share",
                                    "On time",
                                    "Misses",
                                    quality,
                                    freezes ? "Freeze" : NULL,
                                    floors ? "Floor" : NULL};
    qo_html_section(page, "reservations",
                    unmet                  ? "What the floors need"
                    : platform->pools_cpus ? "Shares"
                                           : "Reservations");
    if (unmet)
        qo_html_element(page, "p class=lead",
                        "Each task is shown with the smallest budget that meets its floor, or with "
                        "the closest one if no budget does. Do not deploy these budgets.");
    if (shown < report->batch_count)
        qo_html_element(page, "p class=lead",
                        "These are the worst %zu of %zu distinct reservations.%s", shown,
                        report->batch_count,
                        result->verdict == QOSOPT_INFEASIBLE ? "" : " The settings list them all.");
    qo_html_table table =
        qo_html_table_begin(page, headings, sizeof headings / sizeof *headings, true);
    for (size_t i = 0; i < shown; i++)
        add_batch(&table, report, &report->batches[i]);
    qo_html_table_end(&table);
    explain_columns(page, report, floors);
    if (report->batch_count <= QO_MOST_ROWS)
        return;
    qo_text_puts(page, "<div class=plots>\n");
    qo_plot_ranking(page, quality ? QO_BY_QUALITY : QO_BY_MISS, &result, NULL, 1);
    qo_plot_ranking(page, QO_BY_BANDWIDTH, &result, NULL, 1);
    qo_text_puts(page, "</div>\n");
}

static void write_parameters(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    const bool pool = qo_platform_of(result->scenario)->pools_cpus;
    const char *const headings[] = {"<Task",
                                    pool ? NULL : "CPU",
                                    pool ? "Millicores" : "Runtime (ns)",
                                    pool ? "cpu.shares" : "Deadline (ns)",
                                    pool ? "cpu.weight" : NULL,
                                    !pool                     ? "Period (ns)"
                                    : result->scenario->limit ? "Quota (µs in 100 ms)"
                                                              : NULL,
                                    report->batch_count > QO_MOST_ROWS ? "On time" : NULL};
    qo_html_table table =
        qo_html_table_begin(page, headings, sizeof headings / sizeof *headings, false);
    const qo_reservation *const end = result->reservations + result->count;
    for (const qo_reservation *reservation = result->reservations; reservation < end;
         reservation++) {
        const qo_reservation *const first = reservation;
        while (reservation + 1 < end && reservation[1].task == first->task &&
               reservation[1].cpu == first->cpu && reservation[1].budget == first->budget)
            reservation++;
        qo_html_table_cell(&table, "%s%s%s", first->name, reservation > first ? " to " : "",
                           reservation > first ? strrchr(reservation->name, '.') : "");
        qo_html_table_cell(&table, "%d", reservation->cpu);
        const int64_t millicores = qo_millicores(reservation->task, reservation->budget);
        const qosopt_time period = reservation->task->server_period;
        qo_html_table_cell(&table, "%" PRId64, pool ? millicores : reservation->budget);
        qo_html_table_cell(&table, "%" PRId64, pool ? qo_cpu_shares(millicores) : period);
        qo_html_table_cell(&table, "%" PRId64, qo_cpu_weight(result->scenario, millicores));
        qo_html_table_cell(&table, "%" PRId64, pool ? qo_cpu_quota(millicores) : period);
        qo_html_table_cell(&table, "%s", qo_word_on_time(reservation->miss).text);
    }
    qo_html_table_end(&table);
}

static void write_admission(qo_text *page, const qo_kernel_check *kernel) {
    qo_html_box(page, "warnings bad", "Linux would refuse these settings", &kernel->refusals);
    qo_html_box(page, "warnings", "Check the target's kernel", &kernel->warnings);
    if (kernel->refusals.count + kernel->warnings.count == 0)
        qo_html_element(
            page, "p class=lead",
            "These settings are within Linux's default limits, and pass its admission test on "
            "CPUs that hold no other deadline task.");
}

static void write_commands(qo_text *page, const qosopt_report *sources, qo_scheduler scheduler) {
    static const char *const all[QO_SCHEDULERS][4][2] = {
        [QO_DEADLINE] = {{"A shell script that starts a command, or attaches to a running thread",
                          "--to chrt -o reserve.sh"},
                         {"A systemd unit for each task; --task and --command name its program",
                          "--to systemd -o units/"},
                         {"The scheduler settings of an OCI container", "--to oci -o containers/"},
                         {"A workload for rt-app", "--to rt-app -o rt-app.json"}},
        [QO_CGROUP] = {
            {"A Compose file, with the flags for docker run",
             "--to docker -o compose.override.yaml"},
            {"The resources of Kubernetes containers", "--to kubernetes -o resources.yaml"},
            {"A systemd unit for each task; --task and --command name its program",
             "--to systemd -o units/"},
            {"The CPU settings of an OCI container", "--to oci -o containers/"}}};
    const char *const(*const targets)[2] = all[scheduler];
    qo_html_element(page, "h3", "To deploy them");
    for (size_t i = 0; i < sizeof *all / sizeof **all; i++) {
        qo_html_element(page, "p class=\"note lead\"", "%s", targets[i][0]);
        qo_page_command(page, sources, "export", targets[i][1]);
    }
    qo_html_element(page, "p class=\"note lead\"", "A trial on the target machine");
    qo_page_command(page, sources, "verify", "");
}

static void introduce_reservations(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    qo_html_element(
        page, "p class=lead",
        "Give each task's worker thread the policy SCHED_DEADLINE with these parameters. The "
        "runtime is the budget. The deadline here is when the kernel must have supplied that "
        "budget, and is not the deadline of a job.%s%s",
        result->scenario->reclaim ? " Set SCHED_FLAG_RECLAIM too, so that it may use idle CPU "
                                    "time; the figures do not count on that."
                                  : "",
        result->scenario->cpus > 1 ? " Keep each thread on its CPU with a cpuset partition." : "");
    write_admission(page, &report->kernel);
}

void qo_report_settings(qo_text *page, const qo_report_data *report) {
    const qosopt_result *const result = report->result;
    qo_html_section(page, "settings", "Settings to apply");
    if (result->verdict == QOSOPT_INFEASIBLE) {
        qo_html_element(page, "p", "There are none until the scenario is feasible.");
        return;
    }
    if (qo_platform_of(result->scenario)->pools_cpus)
        qo_html_element(
            page, "p class=lead",
            "Give each task a container, or another cgroup, with these settings. The shares of all "
            "other cgroups under the same parent must add up to at most %" PRId64 " millicores.",
            qo_millicores_left(result));
    else
        introduce_reservations(page, report);
    write_parameters(page, report);
    write_commands(page, report->sources, result->scenario->scheduler);
    qo_text_puts(page, "<div class=signing><small>Accepted by</small><small>Signature</small>"
                       "<small>Date</small></div>\n");
}
