#include "video/decoder.h"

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
