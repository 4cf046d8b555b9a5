/* A local video file, decoded on the calling thread. Any damage is an error. */
#ifndef QO_VIDEO_CLIP_H
#define QO_VIDEO_CLIP_H

#include "base/error.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

/* It must stay where it is while open, because libav's log finds it by its address. */
typedef struct qo_clip {
    const char *path;
    AVFormatContext *format;
    AVStream *stream;
    AVCodecContext *decoder;
    AVPacket *packet;
    AVFrame *picture;
    int64_t pictures; /* received so far */
    int width, height, pixel_format;
    bool container_is_damaged;
} qo_clip;

/* Once, before any clip: libav then prints nothing. */
void qo_capture_libav_log(void);

/* Close the clip even after a failure. */
qosopt_status qo_clip_open(qo_clip *clip, const char *path, qo_error *error);
void qo_clip_close(qo_clip *clip);

/* The steps of decoding. Reading fills `packet`, which is empty at the end of the file; sending an
 * empty one asks for the pictures that the decoder holds back. Receiving fills `picture`. */
qosopt_status qo_clip_read(qo_clip *clip, qo_error *error);
qosopt_status qo_clip_send(qo_clip *clip, qo_error *error);
qosopt_status qo_clip_receive(qo_clip *clip, bool *received, qo_error *error);

/* All three, until there is a picture, in display order, or the clip has ended. */
qosopt_status qo_clip_next(qo_clip *clip, bool *received, qo_error *error);

/* The share of the file that has been read. */
double qo_clip_position(const qo_clip *clip);

static inline qo_place qo_clip_place(const qo_clip *clip) {
    return (qo_place){.file = clip->path};
}

#endif
