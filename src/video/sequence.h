/* The part of a clip that is played in a loop, held in memory and divided into jobs. */
#ifndef QO_VIDEO_SEQUENCE_H
#define QO_VIDEO_SEQUENCE_H

#include "video/clip.h"
#include "video/index.h"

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
