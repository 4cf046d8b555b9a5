/* Finding the original of each picture. Frames are matched by their order in the two files, so the
 * whole clip is decoded beside its reference, even when only parts of it are played. */
#ifndef QO_VIDEO_REFERENCE_H
#define QO_VIDEO_REFERENCE_H

#include "model/scenario.h"
#include "video/clip.h"

typedef struct qo_picture_reader {
    qo_clip clip;
    qo_codec codec;
    size_t pictures; /* read so far */
    bool ended;
} qo_picture_reader;

/* Start from {0}, and keep it in place. */
typedef struct qo_reference {
    qo_picture_reader video, original;
} qo_reference;

/* Close it even after a failure. */
qosopt_status qo_reference_open(qo_reference *reference, const qo_video *video, qo_error *error);
void qo_reference_close(qo_reference *reference);

/* The original of the next picture with the same label as this one. */
qosopt_status qo_reference_find(qo_reference *reference, const AVFrame *picture,
                                const AVFrame **original, qo_error *error);

/* Bad input unless its pictures have this size. */
qosopt_status qo_reference_check_size(const qo_reference *reference, int width, int height,
                                      qo_error *error);

/* Bad input unless the two files end together. */
qosopt_status qo_reference_finish(qo_reference *reference, qo_error *error);

#endif
