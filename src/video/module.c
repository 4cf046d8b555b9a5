/* The module that `verify` loads to play a task's `video`. */
#include "base/cleanup.h"
#include "host/verify/video_module.h"
#include "video/losses.h"

#include <qosopt/context.h>

#include <stdlib.h>

static qosopt_status load(const qo_video *video, size_t frames, qo_video_sequence **sequence,
                          qo_error *error) {
    qo_capture_libav_log();
    *sequence = calloc(1, sizeof **sequence);
    if (!*sequence)
        return qo_no_memory(error);
    QO_CLEARED_BY(qo_clip_index_clear) qo_clip_index index = {0};
    QO_TRY(qo_index_clip(video, &index, error));
    return qo_video_sequence_load(*sequence, video, &index,
                                  qo_choose_stretches(&index, frames, false), error);
}

static void unload(qo_video_sequence *sequence) {
    if (sequence)
        qo_video_sequence_clear(sequence);
    free(sequence);
}

static size_t job_at(const qo_video_sequence *sequence, double start) {
    return (size_t)(start * (double)sequence->count);
}

static qosopt_status start(const qo_video_sequence *sequence, double position, qo_decoder **decoder,
                           qo_error *error) {
    *decoder = calloc(1, sizeof **decoder);
    if (!*decoder)
        return qo_no_memory(error);
    QO_TRY(qo_decoder_open(*decoder, sequence, error));
    return qo_decoder_prepare(*decoder, job_at(sequence, position), error);
}

static void stop(qo_decoder *decoder) {
    if (decoder)
        qo_decoder_close(decoder);
    free(decoder);
}

static bool decode(qo_decoder *decoder) {
    qo_error ignored;
    return qo_decoder_next(decoder, NULL, NULL, &ignored) == QOSOPT_OK;
}

static double mean_loss(qo_losses *losses, const qo_playback *playback) {
    const qo_video_sequence *const sequence = losses->sequence;
    const size_t first = job_at(sequence, playback->start);
    qo_screen screen = qo_screen_before(losses, sequence->jobs[first].first_picture);
    for (size_t job = 0; job < playback->jobs; job++)
        for (size_t i = 0; i < sequence->jobs[(first + job) % sequence->count].pictures; i++)
            qo_screen_next(&screen, losses, !(playback->on_time[job / 8] & 1U << job % 8));
    return qo_screen_finish(&screen, losses);
}

static qosopt_status score(const qo_video_sequence *sequence, double ceiling,
                           qo_playback *playbacks, size_t count, qo_error *error) {
    QO_CLEARED_BY(qo_losses_clear) qo_losses losses = {0};
    QO_TRY(qo_losses_init(&losses, sequence, error));
    for (size_t i = 0; i < count; i++)
        mean_loss(&losses, &playbacks[i]);
    QO_TRY(qo_losses_measure(&losses, ceiling, error));
    for (size_t i = 0; i < count; i++)
        playbacks[i].psnr = losses.on_time - mean_loss(&losses, &playbacks[i]);
    return QOSOPT_OK;
}

QOSOPT_API const qo_video_module qosopt_video_module = {qosopt_version, load,   unload, start,
                                                        stop,           decode, score};
