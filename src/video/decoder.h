/* Playing a sequence's jobs, round and round. */
#ifndef QO_VIDEO_DECODER_H
#define QO_VIDEO_DECODER_H

#include "video/sequence.h"

typedef struct qo_decoder {
    const qo_video_sequence *sequence;
    qo_codec codec;
    size_t job; /* the next */
} qo_decoder;

/* Close it even after a failure. Any number of decoders may share a sequence. */
qosopt_status qo_decoder_open(qo_decoder *decoder, const qo_video_sequence *sequence,
                              qo_error *error);
void qo_decoder_close(qo_decoder *decoder);

/* Decodes a few frames, so that the buffers exist, and then everything that `job` depends on. */
qosopt_status qo_decoder_prepare(qo_decoder *decoder, size_t job, qo_error *error);

/* Does the next job, and hands its pictures, hidden ones too, to `visit` unless that is NULL. */
qosopt_status qo_decoder_next(qo_decoder *decoder, qo_picture_visitor visit, void *data,
                              qo_error *error);

#endif
