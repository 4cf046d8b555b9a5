#include "pool/plain.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    MOST_STREAMS = 512,
    MOST_TASKS = 4
};

typedef struct stream {
    const plain_task *task;
    rng draws;
    double release, left;
    int position, late;
} stream;

typedef struct counts {
    double jobs, late, long_runs;
} counts;

void plain_rates(const double *weights, const double *threads, int count, double cpus,
                 double *rates) {
    double level = 0;
    for (double before = -1; level > before;) {
        double left = cpus;
        double weight = 0;
        for (int i = 0; i < count; i++)
            if (weights[i] * level >= threads[i])
                left -= threads[i];
            else
                weight += weights[i];
        before = level;
        level = weight > 0 ? fmax(left / weight, level) : level;
    }
    for (int i = 0; i < count; i++)
        rates[i] = weights[i] * level < threads[i] ? weights[i] * level : threads[i];
}

static void draw(stream *of) {
    const plain_task *const task = of->task;
    const int at = of->position++;
    of->left = task->trace ? task->trace[at % task->trace_jobs]
                           : (task->gop && at % task->gop == 0 ? task->heavy : task->mean) *
                                 (0.5 + random_unit(&of->draws));
}

static void end_job(stream *of, double now, bool is_counted, counts *total) {
    of->late = now - of->release > of->task->deadline ? of->late + 1 : 0;
    total->jobs += is_counted;
    total->late += is_counted && of->late > 0;
    total->long_runs += is_counted && of->late > 2;
    of->release += of->task->period;
    draw(of);
}

/* Runs to the next event, and returns its time. */
static double step(stream *streams, int count, double cpus, double now) {
    static double weights[MOST_STREAMS];
    static double threads[MOST_STREAMS];
    static double rates[MOST_STREAMS];
    static stream *busy[MOST_STREAMS];
    int busy_count = 0;
    double next = INFINITY;
    for (stream *at = streams; at < streams + count; at++) {
        if (at->release > now) {
            next = at->release < next ? at->release : next;
            continue;
        }
        weights[busy_count] = at->task->weight;
        threads[busy_count] = at->task->threads;
        busy[busy_count++] = at;
    }
    plain_rates(weights, threads, busy_count, cpus, rates);
    for (int i = 0; i < busy_count; i++)
        next = now + busy[i]->left / rates[i] < next ? now + busy[i]->left / rates[i] : next;
    for (int i = 0; i < busy_count; i++)
        busy[i]->left -= rates[i] * (next - now);
    return next;
}

void plain_simulate(const plain_task *tasks, int count, double cpus, int rounds, double duration,
                    plain_figures *figures) {
    static stream streams[MOST_STREAMS];
    counts totals[MOST_TASKS] = {0};
    rng from = {77};
    for (int round = 0; round < rounds; round++) {
        int used = 0;
        for (const plain_task *task = tasks; task < tasks + count; task++)
            for (int copy = 0; copy < task->count; copy++, used++) {
                cr_assert_lt(used, MOST_STREAMS);
                streams[used] = (stream){.task = task,
                                         .draws = {qo_random_bits(&from)},
                                         .release = random_unit(&from) * task->period,
                                         .position = random_int(&from, 0, 1000000)};
                draw(&streams[used]);
                if (task->aligned && copy > 0)
                    streams[used] = streams[used - 1];
            }
        for (double now = 0; now < 1.25 * duration;) {
            now = step(streams, used, cpus, now);
            for (stream *at = streams; at < streams + used; at++)
                if (at->left < 1e-9)
                    end_job(at, now, now > duration / 4, &totals[at->task - tasks]);
        }
    }
    for (int i = 0; i < count; i++)
        figures[i] =
            (plain_figures){totals[i].late / totals[i].jobs, totals[i].long_runs / totals[i].jobs};
}

static void write_times(qo_text *yaml, double mean) {
    qo_text_printf(yaml, "{uniform: {min: %gms, max: %gms}}", mean / 2, mean * 1.5);
}

void plain_write(qo_text *yaml, const plain_task *task, const char *name, const char *more_keys) {
    qo_text_printf(yaml,
                   "  - {name: %s, count: %d, threads: %d, period: %gms, deadline: %gms, "
                   "aligned: %s, min_probability: %g, %s execution: ",
                   name, task->count, task->threads, task->period, task->deadline,
                   task->aligned ? "true" : "false", task->floor, more_keys);
    if (task->trace) {
        qo_text_puts(yaml, "{trace: " PLAIN_TRACE ", unit: ms, order: recorded}");
    } else if (task->gop) {
        qo_text_puts(yaml, "{gop: {pattern: I");
        for (int i = 1; i < task->gop; i++)
            qo_text_puts(yaml, "P");
        qo_text_puts(yaml, ", I: ");
        write_times(yaml, task->heavy);
        qo_text_puts(yaml, ", P: ");
        write_times(yaml, task->mean);
        qo_text_puts(yaml, "}}");
    } else {
        write_times(yaml, task->mean);
    }
    qo_text_puts(yaml, "}\n");
}
