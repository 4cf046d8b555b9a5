/* A clip as it is played: its index, and the part that is held in memory. */
#ifndef QO_VIDEO_SEQUENCE_H
#define QO_VIDEO_SEQUENCE_H

#include "model/scenario.h"
#include "video/clip.h"

/* One reading of a whole clip, with no decoding: its frame rate, and which parts of it to play. */

typedef struct qo_indexed_packet {
    int64_t bytes_before;
    bool is_key;
} qo_indexed_packet;

typedef struct qo_clip_index {
    qo_indexed_packet *packets; /* and one more, for the end */
    size_t count, capacity;
    AVRational rate; /* 0 when there is none */
    bool rate_varies;
    bool rate_is_libavs; /* the container states none, so it is the codec's or else a default */
    int stream, video_streams;
    bool damaged;
} qo_clip_index;

/* Clear the index even after a failure. */
qosopt_status qo_index_clip(const qo_video *video, qo_clip_index *index, qo_error *error);
void qo_clip_index_clear(qo_clip_index *index);

enum {
    QO_MOST_STRETCHES = 8
};

/* Rising runs of packets of equal length. Each starts at a key frame, or where the clip does. */
typedef struct qo_stretches {
    size_t starts[QO_MOST_STRETCHES];
    size_t count, length;
} qo_stretches;

/* The whole clip if it has at most `packets` and fits in memory, and otherwise a stretch from each
 * of several equal parts: with `heaviest` the one with the most bytes, and else the first. */
qo_stretches qo_choose_stretches(const qo_clip_index *index, size_t packets, bool heaviest);

/* The part of a clip that is played in a loop, held in memory and divided into jobs. */

/* What a player does in one period: it decodes a packet that makes a picture, and a packet after it
 * that makes none, such as a second field or a hidden frame. */
typedef struct qo_video_job {
    size_t first_packet, packets;
    size_t first_picture, pictures; /* those that leave the decoder meanwhile, in display order */
    bool ends_stretch;              /* the decoder is drained afterwards */
    char type;                      /* of the picture that it makes: I, P, B and so on */
    int32_t bytes;
} qo_video_job;

typedef struct qo_held_packet {
    AVPacket *packet; /* labelled */
    bool ends_stretch;
    char type;       /* 0 when it makes no picture */
    size_t pictures; /* that leave the decoder after it is sent */
} qo_held_packet;

typedef struct qo_video_sequence {
    qo_video video;
    AVCodecParameters *parameters;
    qo_held_packet *packets;
    size_t packet_count;
    qo_video_job *jobs;
    size_t count, pictures;

    const char *codec;
    int width, height, pixel_format;
    bool states_rate;     /* in the codec's own headers */
    qosopt_time cpu_time; /* of decoding it once */
    size_t stretches;     /* 0 when it is the whole clip */
    size_t left_out;      /* packets that came before the first picture of a stretch */
    size_t faults;
} qo_video_sequence;

/* Clear the sequence even after a failure. The video's texts must outlive it. */
qosopt_status qo_video_sequence_load(qo_video_sequence *sequence, const qo_video *video,
                                     const qo_clip_index *index, qo_stretches stretches,
                                     qo_error *error);
void qo_video_sequence_clear(qo_video_sequence *sequence);

/* Plays a sequence's jobs, round and round. */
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
