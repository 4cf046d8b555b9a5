/* Reading a local video file a packet at a time, and decoding the packets. */
#ifndef QO_VIDEO_CLIP_H
#define QO_VIDEO_CLIP_H

#include "base/error.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <stdbool.h>

/* A local video file, read a packet at a time. */

/* It must stay where it is while open, because libav's log finds it by its address. */
typedef struct qo_clip {
    const char *path;
    AVFormatContext *format;
    AVStream *stream;
    AVPacket *packet;
    int64_t packets; /* read so far */
    int video_streams;
    bool damaged; /* by the container's account */
} qo_clip;

/* Once, before any clip: libav then prints nothing. */
void qo_capture_libav_log(void);

/* `stream` is as in qo_video. Close the clip even after a failure. */
qosopt_status qo_clip_open(qo_clip *clip, const char *path, int stream, qo_error *error);
void qo_clip_close(qo_clip *clip);

/* Fills `packet`, which is empty at the end of what can be read. */
qosopt_status qo_clip_read(qo_clip *clip, qo_error *error);

/* A picture may leave the decoder several packets late, and only its timestamp says which packet
 * made it. So the packet just read gets a label in place of its timestamp: its number in the file,
 * and whether an edit list hides its picture, which costs as much to decode as any other. */
void qo_clip_label(qo_clip *clip);

static inline bool qo_label_is_hidden(int64_t label) {
    return label >= 0 && label % 2 == 1;
}

static inline qo_place qo_clip_place(const qo_clip *clip) {
    return (qo_place){.file = clip->path};
}

/* One of libavcodec's decoders, on the calling thread. Like a player, it carries on past damage. */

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
