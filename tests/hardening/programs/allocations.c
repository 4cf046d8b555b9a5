/* Makes each journey once for every allocation in it, with that one failing, and once more with all
 * from there on failing. It must end in an error or in the right result, and hold nothing. For one
 * journey, an allocation is passed over when an earlier one came by the same chain of calls.
 * usage: qosopt_allocations list | all | JOURNEY */
#include "journeys.h"

#include <execinfo.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ALLOCATIONS = 10000,
    CALLS_COMPARED = 8
};

static void *chains[MOST_ALLOCATIONS][CALLS_COMPARED]; /* of the run in which nothing fails */
static atomic_size_t asked, held;
static size_t first_refused = SIZE_MAX, last_refused = SIZE_MAX;

static bool refused(void) {
    const size_t number = asked++;
    if (first_refused == SIZE_MAX && number < MOST_ALLOCATIONS)
        backtrace(chains[number], CALLS_COMPARED);
    return number >= first_refused && number <= last_refused;
}

static void *counted(void *memory, const void *replaced) {
    held += memory && !replaced;
    return memory;
}

// NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the linker's --wrap names
#define WRAP(name, parameters, arguments, replaced)                                                \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters {                                                               \
        return refused() ? NULL : counted(__real_##name arguments, replaced);                      \
    }

WRAP(malloc, (size_t size), (size), NULL)
WRAP(calloc, (size_t count, size_t size), (count, size), NULL)
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size), NULL)
WRAP(realloc, (void *old, size_t size), (old, size), old)
WRAP(reallocarray, (void *old, size_t count, size_t size), (old, count, size), old)
WRAP(strdup, (const char *text), (text), NULL)
WRAP(strndup, (const char *text, size_t size), (text, size), NULL)

void __real_free(void *memory);

void __wrap_free(void *memory) {
    held -= memory != NULL;
    __real_free(memory);
}

static void free_diary(char *diary) {
    __real_free(diary);
}
// NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses)

typedef struct outcome {
    qosopt_status status;
    char *diary;
    char message[300];
    size_t asked, leaked;
} outcome;

/* Each has a scenario of its own, since a scenario keeps what a replay has made of its traces. */
static outcome attempt(const journey *which, size_t first, size_t last) {
    outcome made = {.status = QOSOPT_NO_MEMORY};
    const size_t held_before = held;
    first_refused = last_refused = SIZE_MAX - 1; /* neither refused nor noted */
    luggage given = journey_pack(which);
    asked = 0;
    first_refused = first;
    last_refused = last;
    qosopt_context *const context = qosopt_context_new();
    if (context) {
        qosopt_context_set_jobs(context, 1);
        made.status = journey_run(which, context, &given, &made.diary);
        snprintf(made.message, sizeof made.message, "%s", qosopt_context_error(context));
    }
    qosopt_context_free(context);
    journey_unpack(&given);
    first_refused = SIZE_MAX;
    made.asked = asked;
    made.leaked = held - held_before;
    return made;
}

static bool is_sound(const char *name, size_t number, const outcome *made, const char *right) {
    if (made->leaked) {
        printf("%s, allocation %zu: %zu blocks leak\n", name, number, made->leaked);
    } else if (made->status == QOSOPT_OK && strcmp(made->diary, right) != 0) {
        size_t at = 0;
        while (made->diary[at] == right[at])
            at++;
        printf("%s, allocation %zu: the result has\n%.200s\nin place of\n%.200s\n", name, number,
               made->diary + at, right + at);
    } else if (made->status != QOSOPT_OK && made->status != QOSOPT_NO_MEMORY) {
        printf("%s, allocation %zu: the failure is put down to: %s\n", name, number, made->message);
    } else {
        return true;
    }
    return false;
}

static bool is_repeat(size_t number) {
    for (size_t earlier = 0; earlier < number && number < MOST_ALLOCATIONS; earlier++)
        if (memcmp(chains[earlier], chains[number], sizeof *chains) == 0)
            return true;
    return false;
}

static bool survives(const journey *which, bool all) {
    const outcome right = attempt(which, SIZE_MAX, SIZE_MAX);
    journey_require(right.status == QOSOPT_OK, right.message);
    journey_require(right.asked > 0, "the allocations are not intercepted");
    size_t tried = 0;
    size_t faults = !is_sound(which->name, SIZE_MAX, &right, right.diary);
    for (size_t number = 0; number < right.asked && faults < 3; number++) {
        if (!all && is_repeat(number))
            continue;
        tried++;
        for (int lasting = 0; lasting <= 1; lasting++) {
            const outcome made = attempt(which, number, lasting ? SIZE_MAX : number);
            faults += !is_sound(which->name, number, &made, right.diary);
            free_diary(made.diary);
            /* Nothing was asked for afterwards, so a lasting failure would go the same way. */
            if (made.asked == number + 1)
                break;
        }
    }
    printf("%s: %zu of %zu allocations%s\n", which->name, tried, right.asked,
           faults ? ", FAILED" : "");
    fflush(stdout);
    free_diary(right.diary);
    return faults == 0;
}

int main(int argc, char **argv) {
    journey_require(argc == 2, "usage: qosopt_allocations list | all | JOURNEY");
    const bool all = strcmp(argv[1], "all") == 0;
    journeys_begin();
    bool sound = true;
    for (const journey *each = journeys; each->name; each++) {
        if (strcmp(argv[1], "list") == 0)
            puts(each->name);
        else if (all || strcmp(argv[1], each->name) == 0)
            sound = survives(each, all) && sound;
    }
    return sound ? 0 : 1;
}
