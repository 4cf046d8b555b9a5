/* The instants at which loads were sampled, which show how far apart the samples are. */
#ifndef QO_INPUT_DATA_LOADS_STAMP_H
#define QO_INPUT_DATA_LOADS_STAMP_H

#include "input/text/words.h"

enum {
    QO_MOST_GAPS = 255
};

typedef struct qo_stamp {
    double seconds;
    double cycle; /* after which the clock starts again, or infinity; 0 when there is no stamp */
} qo_stamp;

/* A time of day anywhere in the text, or a time since 1970 in s, ms, us or ns as the whole of it.
 */
qo_stamp qo_stamp_of(qo_span text);

/* The gaps between the first stamps. Start from {0}. */
typedef struct qo_stamps {
    qo_stamp last;
    double gaps[QO_MOST_GAPS];
    size_t count;
    size_t repeats; /* of a stamp, which make no gap */
} qo_stamps;

void qo_stamps_add(qo_stamps *stamps, qo_stamp stamp);

/* The median gap in nanoseconds, to three digits; 0 without any. */
double qo_stamps_interval(qo_stamps *stamps);

#endif
