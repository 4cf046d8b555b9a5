/* Players that watch the same decode and miss different frames: one for each miss probability and
 * drop pattern. They share their pictures, so only the few that are still on show are kept. */
#ifndef QO_VIDEO_SCREENS_H
#define QO_VIDEO_SCREENS_H

#include "profile.h"

#include <libavutil/frame.h>

typedef struct qo_screens qo_screens;

/* NULL when out of memory. The drop patterns are written to `drops`, unless it is NULL. */
qo_screens *qo_screens_new(const qo_settings *settings, FILE *drops);
void qo_screens_free(qo_screens *screens);

/* Offers the next picture, and scores what each player shows against `original`. */
qosopt_status qo_screens_play(qo_screens *screens, const AVFrame *picture, const AVFrame *original,
                              qo_error *error);

/* Writes the table's header and rows, and returns the quality with every frame on time. */
double qo_screens_write(const qo_screens *screens, FILE *table);

#endif
