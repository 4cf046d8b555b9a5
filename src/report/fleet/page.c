#include "report/fleet/page.h"

#include "base/cleanup.h"
#include "model/resources.h"
#include "output/fleet.h"
#include "report/page/html.h"
#include "report/page/page.h"
#include "report/page/words.h"

#include <math.h>
#include <string.h>

enum {
    MOST_GROUPS = 100,
    MOST_TASKS = 100
};

static void say(qo_text *page, void (*words)(qo_text *, const qosopt_result *),
                const qosopt_result *result) {
    qo_text text = {0};
    words(&text, result);
    qo_html_say(page, "%s", qo_text_string(&text));
    qo_text_clear_part(&text, page);
}

/* On the machines that run the task already, with no stream moved. */
static size_t room_for(const qosopt_result *load, const char *name) {
    const qo_reservation *copy = load->reservations;
    while (copy < load->reservations + load->count && strcmp(copy->task->name, name) != 0)
        copy++;
    if (copy == load->reservations + load->count)
        return 0;
    size_t most = copy->task->count;
    for (int cpu = 0; cpu < load->scenario->cpus; cpu++)
        most += (size_t)(fmax(load->loads[cpu].spare, 0) / copy->bandwidth + 1e-12);
    const qo_amount *limit = NULL;
    return qo_copies_within(load->scenario, copy->task, most, &limit) - copy->task->count;
}

/* In a pool sizes do not add up, and with `spare` the room is kept for failures. */
static void write_room(qo_text *page, const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    const qo_fleet *const fleet = result->fleet;
    if (scenario->pooled || scenario->spare > 0)
        return;
    const qo_task *commonest = scenario->tasks;
    for (const qo_task *at = scenario->tasks; at < scenario->tasks + scenario->task_count; at++)
        commonest = at->count > commonest->count ? at : commonest;
    size_t room = 0;
    for (const qo_machine_group *at = fleet->groups; at < fleet->groups + fleet->group_count; at++)
        room += at->result ? at->count * room_for(at->result, commonest->name) : 0;
    qo_html_tile(page, "Room for", qo_label_of("%zu more", room).text,
                 "of %s, on the machines that run it now", commonest->name);
}

static void write_tiles(qo_text *page, const qosopt_result *result) {
    const qo_fleet *const fleet = result->fleet;
    double taken = 0;
    double room = 0;
    size_t standby = 0;
    for (const qo_machine_group *at = fleet->groups; at < fleet->groups + fleet->group_count;
         at++) {
        taken += qo_cpus_taken(at->result) * (double)at->count;
        room += result->cap * at->type->cpus * (double)at->count;
        standby += at->result ? 0 : at->count;
    }
    qo_text_puts(page, "<div class=tiles>\n");
    qo_html_tile(page, "Cost", qo_show_cost(result->value).text, "%s for each stream",
                 qo_show_stream_cost(fleet->stream_cost).text);
    qo_html_tile(page, "Machines", qo_label_of("%zu", fleet->machine_count).text, "%s",
                 standby
                     ? qo_label_of("of which %zu stand%s by", standby, standby == 1 ? "s" : "").text
                     : "with none to spare if one fails");
    qo_html_tile(page, result->scenario->pooled ? "The mean load is" : "The floors need",
                 qo_show_cpus(taken, QO_UPWARD).text, "of the %s under the cap",
                 qo_show_digits(room, 6, QO_DOWNWARD).text);
    qo_html_tile(page, "Spare", qo_show_cpus(fmax(room - taken, 0), QO_DOWNWARD).text, "%s",
                 result->scenario->pooled ? "part of which the peaks need"
                                          : "over all the machines");
    write_room(page, result);
    qo_text_puts(page, "</div>\n");
}

static void write_verdict(qo_text *page, const qosopt_result *result,
                          const qo_kernel_check *kernel) {
    const bool found = result->verdict != QOSOPT_INFEASIBLE;
    qo_text headline = {0};
    qo_say_fleet_answer(&headline, result);
    qo_page_verdict(page,
                    !found                   ? QO_BAD
                    : kernel->refusals.count ? QO_MIXED
                                             : QO_GOOD,
                    qo_text_string(&headline));
    qo_text_clear_part(&headline, page);
    qo_html_notes(page, &result->reasons);
    if (found) {
        qo_text_puts(page, "<p>");
        qo_html_say(page, "The fleet is %s, and every stream meets its floor. ",
                    result->fleet->summary);
        say(page, qo_say_fleet_grounds, result);
        qo_html_say(page, " This rests on the scenario's execution times and on each machine's "
                          "speed, which is the scenario's own figure.");
        qo_text_puts(page, " See the <a href=\"#assumptions\">assumptions</a>.</p>\n");
    }
    if (kernel->refusals.count > 0)
        qo_text_puts(page,
                     "<p>Linux would refuse some of the <a href=\"#settings\">settings</a>.</p>\n");
    qo_text_puts(page, "</div>\n");
    if (found)
        write_tiles(page, result);
}

static void write_bill(qo_text *page, const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    qo_html_section(page, "bill", "Bill of materials");
    qo_html_table table = {.stacked = true};
    for (size_t i = 0; i < scenario->type_count; i++) {
        const qo_machine_type *const type = &scenario->types[i];
        const qo_bill_line *const line = &result->fleet->bill[i];
        if (line->count == 0)
            continue;
        qo_html_row(&table);
        qo_html_cell(&table, "<Type", type->name);
        qo_html_cell(&table, "Count", qo_label_of("%zu", line->count).text);
        qo_html_cell(&table, scenario->spare ? "Standing by" : NULL,
                     qo_label_of("%zu", line->standby).text);
        qo_html_cell(&table, "CPUs each", qo_label_of("%d", type->cpus).text);
        qo_html_cell(&table, "Speed", qo_show_exact(type->speed).text);
        qo_html_cell(&table, "Cost each", qo_show_cost(type->cost).text);
        qo_html_cell(&table, "Cost", qo_show_cost(line->cost).text);
        qo_html_cell(&table, "Runs out", line->limit ? line->limit : "nothing");
    }
    qo_html_table_end(&table, page);
    if (scenario->spare > 0)
        qo_html_note(page, "After a failure, streams may have to move between the machines that "
                           "remain. For the new placement, set `available` to those machines and "
                           "`spare` to 0.");
}

static void write_costs(qo_text *page, const qosopt_result *result) {
    const qosopt_scenario *const scenario = result->scenario;
    qo_html_section(page, "costs", "Cost for each stream");
    qo_html_table table = {0};
    for (size_t i = 0; i < scenario->task_count && i < MOST_TASKS; i++) {
        qo_html_row(&table);
        qo_html_cell(&table, "<Task", scenario->tasks[i].name);
        qo_html_cell(&table, "Streams", qo_label_of("%zu", scenario->tasks[i].count).text);
        qo_html_cell(&table, "Cost each", qo_show_stream_cost(result->fleet->copy_costs[i]).text);
    }
    qo_html_table_end(&table, page);
    qo_html_note(page,
                 "A machine's cost is divided among its streams by how much each takes of "
                 "what runs out there.%s",
                 scenario->task_count > MOST_TASKS ? " Only the first tasks are shown." : "");
}

static void write_tasks(qo_text *cell, const qosopt_result *load) {
    if (!load)
        qo_html_say(cell, "Nothing: it stands by");
    for (size_t i = 0; load && i < load->count; i += load->reservations[i].task->count) {
        const qo_reservation *const first = &load->reservations[i];
        qo_text_puts(cell, i ? "<br>" : "");
        qo_html_say(cell, "%zu × %s ", first->task->count, qo_task_title(first->task));
        qo_html_element(cell, "small", "%s, %s on time",
                        first->task->platform->show_in_full(first->task, first->budget).text,
                        qo_word_on_time(first->miss).text);
    }
}

static void write_machines(qo_text *page, const qosopt_result *result) {
    const qo_fleet *const fleet = result->fleet;
    const qo_amounts *const things = &result->scenario->types->has;
    qo_html_section(page, "machines", "What each machine runs");
    qo_html_table table = {.stacked = true};
    for (size_t i = 0; i < fleet->group_count && i < MOST_GROUPS; i++) {
        const qo_machine_group *const group = &fleet->groups[i];
        qo_html_row(&table);
        /* A machine's name has nothing to escape. */
        qo_say_machines(qo_html_open_cell(&table, "<Machine"), fleet, group);
        write_tasks(qo_html_open_cell(&table, "<Each runs"), group->result);
        qo_text *const cell = qo_html_open_cell(
            &table, result->scenario->pooled ? "CPUs, on average" : "CPUs reserved");
        qo_html_say(cell, "%s", qo_show_cpus_taken(result, group).text);
        qo_text_printf(cell,
                       "<svg class=\"bar\" height=\"6\" aria-hidden=\"true\"><rect class=\"track\" "
                       "width=\"100%%\" height=\"6\"/><rect class=\"fill s0\" width=\"%.1f%%\" "
                       "height=\"6\"/></svg>",
                       100 * qo_cpus_taken(group->result) / (result->cap * group->type->cpus));
        for (size_t k = 0; k < things->count; k++)
            qo_html_cell(&table, qo_label_of(" %s", things->at[k].name).text,
                         qo_show_thing_taken(group, k).text);
        qo_html_cell(&table, "Runs out", group->limit ? group->limit : "nothing");
    }
    qo_html_table_end(&table, page);
    if (fleet->group_count > MOST_GROUPS)
        qo_html_note(page,
                     "These are the first %d of %zu different loads. The command at the end of the "
                     "page lists them all.",
                     MOST_GROUPS, fleet->group_count);
}

static void write_settings(qo_text *page, const qosopt_report *sources,
                           const qo_kernel_check *kernel) {
    qo_html_section(page, "settings", "Settings to apply");
    qo_html_box(page, "warnings", "Linux would refuse these settings", &kernel->refusals);
    qo_html_box(page, "warnings", "Check the machines' kernel", &kernel->warnings);
    qo_html_lead(page, "This writes a folder of systemd units for each machine. The command's help "
                       "lists the other targets.");
    qo_page_command(page, sources, "export", "--to systemd -o fleet/");
    qo_page_signing(page);
}

qosopt_status qo_write_fleet_report(qo_text *page, const qosopt_report *sources,
                                    const qosopt_result *result, qo_error *error) {
    const qo_fleet *const fleet = result->fleet;
    QO_CLEARED_BY(qo_kernel_check_clear) qo_kernel_check kernel = {0};
    for (size_t i = 0; i < fleet->group_count && kernel.refusals.count < 8; i++)
        if (fleet->groups[i].result)
            QO_TRY(qo_check_kernel(fleet->groups[i].result, &kernel, error));
    qo_page_begin(page, "Fleet report", result->scenario->name, sources);
    write_verdict(page, result, &kernel);
    if (fleet->bill) {
        write_bill(page, result);
        write_costs(page, result);
        write_machines(page, result);
    }
    bool used[QO_PLATFORMS] = {0};
    used[qo_platform_index(result->scenario->platform)] = true;
    qo_page_assumptions(page, used, &result->warnings);
    if (fleet->bill)
        write_settings(page, sources, &kernel);
    qo_page_end(page, sources, "fleet");
    return QOSOPT_OK;
}
