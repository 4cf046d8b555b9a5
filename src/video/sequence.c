#include "video/sequence.h"

#include "base/cleanup.h"
#include "base/clock.h"

#include <libavutil/pixdesc.h>
#include <stdlib.h>

static qo_place place_of(const qo_video_sequence *sequence) {
    return (qo_place){.file = sequence->video.path};
}

static qosopt_status hold_packets(qo_video_sequence *sequence, qo_stretches stretches,
                                  qo_error *error) {
    QO_CLEARED_BY(qo_clip_close) qo_clip clip = {0};
    QO_TRY(qo_clip_open(&clip, sequence->video.path, sequence->video.stream, error));
    sequence->parameters = avcodec_parameters_alloc();
    sequence->packets = calloc(stretches.count * stretches.length + 1, sizeof *sequence->packets);
    if (!sequence->parameters || !sequence->packets ||
        avcodec_parameters_copy(sequence->parameters, clip.stream->codecpar) < 0)
        return qo_no_memory(error);
    for (size_t i = 0; i < stretches.count; i++) {
        const int64_t start = (int64_t)stretches.starts[i];
        const int64_t end = start + (int64_t)stretches.length;
        while (clip.packets < end) {
            QO_TRY(qo_clip_read(&clip, error));
            if (clip.packet->size == 0)
                return qo_bad_input(
                    error, place_of(sequence),
                    "the file changed while it was read\n  Wait until it is complete.");
            if (clip.packets <= start)
                continue;
            qo_clip_label(&clip);
            AVPacket *const copy = av_packet_clone(clip.packet);
            if (!copy)
                return qo_no_memory(error);
            sequence->packets[sequence->packet_count++] =
                (qo_held_packet){.packet = copy, .ends_stretch = clip.packets == end};
        }
    }
    return QOSOPT_OK;
}

static qosopt_status check_shape(qo_video_sequence *sequence, const AVFrame *picture,
                                 qo_error *error) {
    if (sequence->pictures == 0) {
        sequence->width = picture->width;
        sequence->height = picture->height;
        sequence->pixel_format = picture->format;
    }
    if (picture->width == sequence->width && picture->height == sequence->height &&
        picture->format == sequence->pixel_format)
        return QOSOPT_OK;
    return qo_bad_input(error, place_of(sequence),
                        "the picture changes from %dx%d %s to %dx%d %s after %zu frames\n"
                        "  Cut the clip there, and profile each part.",
                        sequence->width, sequence->height,
                        av_get_pix_fmt_name(sequence->pixel_format), picture->width,
                        picture->height, av_get_pix_fmt_name(picture->format), sequence->pictures);
}

/* A picture that has lost its label is taken to come from the newest packet. */
static qo_held_packet *maker_of(qo_video_sequence *sequence, int64_t label, size_t newest) {
    size_t at = newest;
    while (at > 0 && label >= 0 && sequence->packets[at].packet->pts > label)
        at--;
    return &sequence->packets[at];
}

typedef struct position {
    qo_video_sequence *sequence;
    size_t packet; /* the last that was sent */
} position;

static qosopt_status note_picture(void *data, const AVFrame *picture, qo_error *error) {
    const position *const at = data;
    qo_video_sequence *const sequence = at->sequence;
    maker_of(sequence, picture->pts, at->packet)->type =
        av_get_picture_type_char(picture->pict_type);
    if (qo_label_is_hidden(picture->pts))
        return QOSOPT_OK;
    QO_TRY(check_shape(sequence, picture, error));
    sequence->packets[at->packet].pictures++;
    sequence->pictures++;
    return QOSOPT_OK;
}

/* Decodes every packet once, to learn which make pictures and when those come out. */
static qosopt_status survey(qo_video_sequence *sequence, qo_error *error) {
    QO_CLEARED_BY(qo_codec_close) qo_codec codec = {0};
    QO_TRY(qo_codec_open(&codec, sequence->parameters, sequence->video.path, error));
    const qosopt_time start = qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
    sequence->pictures = 0;
    for (size_t i = 0; i < sequence->packet_count; i++) {
        qo_held_packet *const held = &sequence->packets[i];
        held->type = 0;
        held->pictures = 0;
        position at = {sequence, i};
        QO_TRY(qo_codec_decode(&codec, held->packet, note_picture, &at, error));
        if (held->ends_stretch)
            QO_TRY(qo_codec_decode(&codec, NULL, note_picture, &at, error));
    }
    sequence->cpu_time = qo_read_clock(CLOCK_THREAD_CPUTIME_ID) - start;
    sequence->codec = codec.context->codec->name;
    sequence->states_rate = codec.context->framerate.num > 0;
    sequence->faults = codec.faults;
    return QOSOPT_OK;
}

/* Drops the packets before each stretch's first picture, as when a capture joins in mid-GOP. */
static void drop_lead_in(qo_video_sequence *sequence) {
    size_t kept = 0;
    bool leading = true;
    for (size_t i = 0; i < sequence->packet_count; i++) {
        qo_held_packet held = sequence->packets[i];
        leading = leading && !held.type && !(held.packet->flags & AV_PKT_FLAG_KEY);
        if (leading)
            av_packet_free(&held.packet);
        else
            sequence->packets[kept++] = held;
        leading |= held.ends_stretch;
    }
    sequence->left_out = sequence->packet_count - kept;
    sequence->packet_count = kept;
}

/* Only one packet without a picture may join a job. Any more, as after a loss, each took a period
 * of their own to arrive, and are jobs of their own. */
static qosopt_status divide(qo_video_sequence *sequence, qo_error *error) {
    sequence->jobs = calloc(sequence->packet_count + 1, sizeof *sequence->jobs);
    if (!sequence->jobs)
        return qo_no_memory(error);
    qo_video_job *job = NULL;
    for (size_t i = 0, pictures = 0; i < sequence->packet_count; i++) {
        const qo_held_packet *const held = &sequence->packets[i];
        if (!job || held->type || job->packets > 1 || job->ends_stretch || job->type == '-') {
            job = &sequence->jobs[sequence->count++];
            *job = (qo_video_job){.first_packet = i,
                                  .first_picture = pictures,
                                  .type = (char)(held->type ? held->type : '-')};
        }
        job->packets++;
        job->pictures += held->pictures;
        job->ends_stretch = held->ends_stretch;
        job->bytes = av_sat_add32(job->bytes, held->packet->size);
        pictures += held->pictures;
    }
    return QOSOPT_OK;
}

qosopt_status qo_video_sequence_load(qo_video_sequence *sequence, const qo_video *video,
                                     const qo_clip_index *index, qo_stretches stretches,
                                     qo_error *error) {
    *sequence = (qo_video_sequence){
        .video = *video, .stretches = stretches.length < index->count ? stretches.count : 0};
    QO_TRY(hold_packets(sequence, stretches, error));
    QO_TRY(survey(sequence, error));
    drop_lead_in(sequence);
    if (sequence->left_out > 0)
        QO_TRY(survey(sequence, error));
    if (sequence->pictures > 1)
        return divide(sequence, error);
    return qo_bad_input(error, place_of(sequence), "%s\n  Name a video of at least two frames.",
                        sequence->pictures && index->count == 1 ? "this is a still image"
                        : sequence->pictures                    ? "only one frame can be decoded"
                                                                : "no frame can be decoded");
}

void qo_video_sequence_clear(qo_video_sequence *sequence) {
    for (size_t i = 0; i < sequence->packet_count; i++)
        av_packet_free(&sequence->packets[i].packet);
    avcodec_parameters_free(&sequence->parameters);
    free(sequence->packets);
    free(sequence->jobs);
    *sequence = (qo_video_sequence){0};
}

enum {
    WARM_UP_JOBS = 30
};

qosopt_status qo_decoder_open(qo_decoder *decoder, const qo_video_sequence *sequence,
                              qo_error *error) {
    *decoder = (qo_decoder){.sequence = sequence};
    return qo_codec_open(&decoder->codec, sequence->parameters, sequence->video.path, error);
}

void qo_decoder_close(qo_decoder *decoder) {
    qo_codec_close(&decoder->codec);
}

qosopt_status qo_decoder_next(qo_decoder *decoder, qo_picture_visitor visit, void *data,
                              qo_error *error) {
    const qo_video_sequence *const sequence = decoder->sequence;
    const qo_video_job *const job = &sequence->jobs[decoder->job];
    decoder->job = (decoder->job + 1) % sequence->count;
    for (size_t i = 0; i < job->packets; i++)
        QO_TRY(qo_codec_decode(&decoder->codec, sequence->packets[job->first_packet + i].packet,
                               visit, data, error));
    return job->ends_stretch ? qo_codec_decode(&decoder->codec, NULL, visit, data, error)
                             : QOSOPT_OK;
}

qosopt_status qo_decoder_prepare(qo_decoder *decoder, size_t job, qo_error *error) {
    for (size_t i = 0; i < WARM_UP_JOBS; i++)
        QO_TRY(qo_decoder_next(decoder, NULL, NULL, error));
    QO_TRY(qo_codec_decode(&decoder->codec, NULL, NULL, NULL, error));
    for (decoder->job = job;
         decoder->job > 0 && !decoder->sequence->jobs[decoder->job - 1].ends_stretch;)
        decoder->job--;
    while (decoder->job != job)
        QO_TRY(qo_decoder_next(decoder, NULL, NULL, error));
    return QOSOPT_OK;
}
