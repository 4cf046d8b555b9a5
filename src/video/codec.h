/* One of libavcodec's decoders, on the calling thread. Like a player, it carries on past damage. */
#ifndef QO_VIDEO_CODEC_H
#define QO_VIDEO_CODEC_H

#include "base/error.h"

#include <libavcodec/avcodec.h>
#include <stdbool.h>

typedef struct qo_codec {
    AVCodecContext *context;
    AVFrame *picture;
    size_t faults; /* packets and pictures that the decoder found damaged */
} qo_codec;

/* Close it even after a failure. `path` is for messages. */
qosopt_status qo_codec_open(qo_codec *codec, const AVCodecParameters *parameters, const char *path,
                            qo_error *error);
void qo_codec_close(qo_codec *codec);

/* NULL asks for the pictures that the decoder holds back. Once those are received, it starts
 * afresh. */
qosopt_status qo_codec_send(qo_codec *codec, const AVPacket *packet, qo_error *error);

/* Fills `picture`, if the decoder has another to give. */
qosopt_status qo_codec_receive(qo_codec *codec, bool *received, qo_error *error);

typedef qosopt_status (*qo_picture_visitor)(void *data, const AVFrame *picture, qo_error *error);

/* Sends the packet, and hands every picture that comes out to `visit` unless that is NULL. */
qosopt_status qo_codec_decode(qo_codec *codec, const AVPacket *packet, qo_picture_visitor visit,
                              void *data, qo_error *error);

#endif
