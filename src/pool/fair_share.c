/* Generalised processor sharing (Parekh and Gallager, 1993) with a limit on each stream. A busy
 * stream of weight w and t threads is served at the rate min(t, w L), where L is the largest number
 * for which the rates add up to at most the CPUs.
 *
 * Streams with the same w and t form a class. A class is "full" while t / w <= L: its service then
 * follows the real time, and otherwise the virtual time V, for which dV/dt = L. A job's end is a
 * fixed amount of its class's service, so a change of L touches only the classes that it carries
 * across the line, and an event costs a few steps through heaps. */
#include "pool/fair_share.h"

#include "base/units.h"

#include <math.h>
#include <stdlib.h>

typedef struct entry {
    double key;
    size_t index;
} entry;

/* A heap in the form of a tournament: item i is at nodes[size + i], and the least at nodes[1]. */
typedef struct heap {
    entry *nodes;
    size_t size;
} heap;

static bool heap_init(heap *made, size_t size, qo_arena *arena) {
    *made = (heap){qo_arena_alloc(arena, 2 * size, sizeof(entry)), size};
    for (size_t i = 0; made->nodes && i < 2 * size; i++)
        made->nodes[i].key = INFINITY;
    return made->nodes;
}

static inline void heap_set(const heap *of, size_t index, double key) {
    entry *const nodes = of->nodes;
    size_t at = of->size + index;
    nodes[at] = (entry){key, index};
    for (; at > 1; at /= 2) {
        const entry other = nodes[at ^ 1];
        /* Without a branch, which would go either way at random. */
        index ^= (index ^ other.index) & -(size_t)(other.key < key);
        key = qo_least(other.key, key);
        nodes[at / 2] = (entry){key, index};
    }
}

typedef struct stream {
    qo_stream_shape shape;
    size_t index; /* the caller's */
    struct stream_class *class;
    double work; /* of the job that it waits for */
    bool is_busy;
} stream;

typedef struct stream_class {
    stream *first;
    heap ends; /* the service at which each stream's job ends */
    double weight, threads;
    double busy;           /* copies */
    double service, since; /* each busy copy's, at that reading of the class's clock */
} stream_class;

struct qo_fair_share {
    stream *streams; /* class by class */
    stream **by_index;
    stream_class *classes; /* by rising threads / weight, so the full ones come first */
    size_t class_count, full_classes;
    heap releases;
    heap ends[2];     /* each class's next, in virtual time if it is not full, and else in real */
    double clocks[2]; /* likewise */
    double cpus, full_threads, shared_weight;
    double level; /* L, or 0 while every busy class is full */
};

static int by_class(const void *left, const void *right) {
    const stream *const a = left;
    const stream *const b = right;
    const double order = a->shape.threads * b->shape.weight - b->shape.threads * a->shape.weight;
    if (order != 0 || a->shape.weight != b->shape.weight)
        return (order != 0 ? order : a->shape.weight - b->shape.weight) < 0 ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

static bool find_classes(qo_fair_share *made, size_t streams, qo_arena *arena) {
    for (stream *at = made->streams, *end = at; at < made->streams + streams; at = end) {
        stream_class *const class = &made->classes[made->class_count++];
        *class =
            (stream_class){.first = at, .weight = at->shape.weight, .threads = at->shape.threads};
        for (; end < made->streams + streams && end->shape.weight == class->weight &&
               end->shape.threads == class->threads;
             end++) {
            end->class = class;
            made->by_index[end->index] = end;
        }
        if (!heap_init(&class->ends, (size_t)(end - at), arena))
            return false;
    }
    return heap_init(&made->ends[0], made->class_count, arena) &&
           heap_init(&made->ends[1], made->class_count, arena);
}

qo_fair_share *qo_fair_share_new(const qo_stream_shape *shapes, size_t streams, double cpus,
                                 qo_arena *arena) {
    qo_fair_share *const made = qo_arena_alloc(arena, 1, sizeof *made);
    if (!made || !(made->streams = qo_arena_alloc(arena, streams, sizeof(stream))) ||
        !(made->by_index = qo_arena_alloc(arena, streams, sizeof(stream *))) ||
        !(made->classes = qo_arena_alloc(arena, streams, sizeof(stream_class))) ||
        !heap_init(&made->releases, streams, arena))
        return NULL;
    made->cpus = cpus;
    for (size_t i = 0; i < streams; i++)
        made->streams[i] = (stream){.shape = shapes[i], .index = i};
    qsort(made->streams, streams, sizeof(stream), by_class);
    return find_classes(made, streams, arena) ? made : NULL;
}

static inline bool is_full(const qo_fair_share *state, const stream_class *class) {
    return class < state->classes + state->full_classes;
}

/* Brings the class's service up to the present. */
static inline double service_of(const qo_fair_share *state, stream_class *class) {
    const bool full = is_full(state, class);
    class->service +=
        (state->clocks[full] - class->since) * (full ? class->threads : class->weight);
    class->since = state->clocks[full];
    return class->service;
}

static inline void post_end(const qo_fair_share *state, const stream_class *class) {
    const bool full = is_full(state, class);
    const double left = class->ends.nodes[1].key - class->service;
    heap_set(&state->ends[full], (size_t)(class - state->classes),
             class->since + left / (full ? class->threads : class->weight));
}

static inline void count_busy(qo_fair_share *state, const stream_class *class, double copies) {
    if (is_full(state, class))
        state->full_threads += copies * class->threads;
    else
        state->shared_weight += copies * class->weight;
}

/* Moves the line between the full classes and the others past one class. */
static void move_line(qo_fair_share *state, bool fills) {
    stream_class *const class = &state->classes[state->full_classes - !fills];
    service_of(state, class);
    count_busy(state, class, -class->busy);
    state->full_classes += fills ? 1 : SIZE_MAX;
    class->since = state->clocks[fills];
    count_busy(state, class, class->busy);
    if (class->busy > 0) {
        heap_set(&state->ends[!fills], (size_t)(class - state->classes), INFINITY);
        post_end(state, class);
    }
}

/* Whether t / w <= L. Making the class full, or not, does not change the answer. */
static inline bool may_fill(const qo_fair_share *state, const stream_class *class) {
    return class->threads * state->shared_weight <=
           class->weight * (state->cpus - state->full_threads);
}

static inline void set_busy(qo_fair_share *state, stream *of, bool is_busy) {
    const double change = is_busy ? of->shape.copies : -of->shape.copies;
    of->is_busy = is_busy;
    of->class->busy += change;
    count_busy(state, of->class, change);
    while (state->full_classes > 0 && !may_fill(state, &state->classes[state->full_classes - 1]))
        move_line(state, false);
    while (state->full_classes < state->class_count &&
           may_fill(state, &state->classes[state->full_classes]))
        move_line(state, true);
    state->level =
        state->shared_weight > 0 ? (state->cpus - state->full_threads) / state->shared_weight : 0;
}

static inline void set_work(qo_fair_share *state, stream *of, double work, bool is_busy) {
    stream_class *const class = of->class;
    heap_set(&class->ends, (size_t)(of - class->first), service_of(state, class) + work);
    post_end(state, class);
    if (of->is_busy != is_busy)
        set_busy(state, of, is_busy);
}

void qo_fair_share_give(qo_fair_share *scheduler, size_t index, double release, double work) {
    stream *const given = scheduler->by_index[index];
    const bool waits = release > scheduler->clocks[1];
    given->work = work;
    if (waits)
        heap_set(&scheduler->releases, (size_t)(given - scheduler->streams), release);
    set_work(scheduler, given, waits ? INFINITY : work, !waits);
}

bool qo_fair_share_run(qo_fair_share *scheduler, double limit, size_t *index, double *time) {
    double *const clocks = scheduler->clocks;
    for (;;) {
        const entry release = scheduler->releases.nodes[1];
        const entry shared = scheduler->ends[0].nodes[1];
        const entry full = scheduler->ends[1].nodes[1];
        const double shared_end = clocks[1] + (shared.key - clocks[0]) / scheduler->level;
        const double end = qo_least(shared_end, full.key);
        const double next = qo_most(qo_least(end, release.key), clocks[1]);
        if (next > limit)
            return false;
        clocks[0] += (next - clocks[1]) * scheduler->level;
        clocks[1] = next;
        if (end <= release.key) {
            const stream_class *const class =
                &scheduler->classes[shared_end < full.key ? shared.index : full.index];
            *index = class->first[class->ends.nodes[1].index].index;
            *time = next;
            return true;
        }
        stream *const woken = &scheduler->streams[release.index];
        heap_set(&scheduler->releases, release.index, INFINITY);
        set_work(scheduler, woken, woken->work, true);
    }
}
