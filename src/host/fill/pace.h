/* Judging from outside whether a program keeps its pace. Times are in seconds. */
#ifndef QO_HOST_FILL_PACE_H
#define QO_HOST_FILL_PACE_H

#include <stdbool.h>
#include <stddef.h>

/* What a program did in the step that ends at `at`. The first reading only marks the start. */
typedef struct qo_reading {
    double at;
    float cpu;
    float active;  /* the most that its threads can have run, or waited for a CPU */
    float waiting; /* the most that they can have waited */
    bool steady;   /* it was neither starting nor ending */
} qo_reading;

typedef struct qo_pace {
    double period, deadline;
    double step;      /* between readings, as intended */
    double least_job; /* less CPU time than this is only polling */
    double light;     /* the lower quartile of the jobs over the mean */
    double peak;      /* the heaviest jobs over the mean */
    double tick;      /* a running thread's account can be this far behind */
    bool never_idle;  /* even alone, some thread of it is always at work */
} qo_pace;

/* Enters what the kernel added to one thread's account during step `now`. `since` is the last step
 * in which it added anything. */
void qo_book_thread(const qo_pace *pace, qo_reading *readings, size_t since, size_t now, double run,
                    double wait);

/* Whether the program had nothing left to do at some moment of this step. */
bool qo_caught_up(const qo_pace *pace, const qo_reading *reading);

typedef struct qo_judgement {
    double frames; /* due in the steady steps */
    double late;
    double asleep; /* of the late ones, those that it slept through */
    double bursts; /* the most frames that its bursts of work account for */
    double cpu;
    double restless; /* of the frames, those in busy periods too long to judge */
} qo_judgement;

qo_judgement qo_judge_pace(const qo_pace *pace, const qo_reading *readings, size_t count);

#endif
