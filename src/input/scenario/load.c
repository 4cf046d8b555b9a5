/* `load`: one figure, a list of them, or a file. */
#include "input/data/loads/load.h"
#include "input/data/trace.h"
#include "input/scenario/source.h"
#include "input/scenario/values.h"

#include <stdlib.h>

enum {
    MOST_BARE_CPUS = 64
};

static qosopt_status read_figure(const qo_source *source, const qo_node *node,
                                 const qo_data_file *settings, qo_job_list *loads) {
    double number = 0;
    double unit = settings->unit;
    const bool is_load = !strchr(node->text, ',') &&
                         qo_load_read(qo_span_of(node->text), '.', &number, &unit) != QO_CELL_TEXT;
    if (is_load && unit == 0 && number > MOST_BARE_CPUS)
        return qo_bad_input(source->error, node->place,
                            "a bare load counts CPUs, and %g of them is unlikely\n  Write it with "
                            "its unit: `%g%%`, `%gm` or `%g cores`.",
                            number, number, number, number);
    const double load =
        number * (unit != 0 ? unit : QO_CORE_LOAD) * (settings->cpus ? settings->cpus : 1);
    if (!is_load || load < 0 || load > QO_MAX_CPUS * QO_CORE_LOAD)
        return qo_refuse((qo_field){.name = "load", .node = node}, "from 0 to 4096 CPUs",
                         "Write it as `175%`, `1750m` or `1.75`.", source->error);
    return qo_job_list_add(loads, qo_snap_time(load), node->place.file, source->error);
}

static qosopt_status read_figures(const qo_source *source, const qo_data_file *settings,
                                  qo_job_list *loads, qo_distribution *times) {
    const qo_node *const node = source->value.node;
    for (size_t i = 0; i < (node->count ? node->count : 1); i++)
        QO_TRY(read_figure(source, node->count ? node->entries[i].value : node, settings, loads));
    QO_TRY(qo_job_list_finish(loads, settings->skip_at, times, source->error));
    if (node->count)
        return QOSOPT_OK;
    /* One figure is a constant, and not a sample of one. */
    qo_point *const point = malloc(sizeof *point);
    if (!point)
        return qo_no_memory(source->error);
    *point = (qo_point){times->trace[0], 1};
    qo_distribution_clear(times);
    *times = qo_distribution_new(QO_POINTS);
    qo_distribution_set_points(times, point, 1);
    return QOSOPT_OK;
}

bool qo_is_load_figure(const qo_node *node) {
    return node->kind == QO_SCALAR &&
           (qo_is_load(qo_span_of(node->text)) || qo_cell_is_number(qo_span_of(node->text)));
}

qosopt_status qo_read_loads(const qo_source *source, qo_distribution *times) {
    qo_text path = {0};
    qo_data_file file;
    qo_data_account account = {0};
    qosopt_status status = qo_source_settle(source, "[150%, 175%, ...]", &path, &file);
    qo_job_list loads = {.skip = file.skip};
    if (status == QOSOPT_OK)
        status = file.path
                     ? qo_read_trace_file(&file, times, &account, source->warnings, source->error)
                     : read_figures(source, &file, &loads, times);
    *source->interval = account.interval;
    free(loads.times);
    qo_text_clear(&path);
    return status;
}
