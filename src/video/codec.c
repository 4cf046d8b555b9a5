#include "video/codec.h"

qosopt_status qo_codec_open(qo_codec *codec, const AVCodecParameters *parameters, const char *path,
                            qo_error *error) {
    *codec = (qo_codec){0};
    const AVCodec *const decoder = avcodec_find_decoder(parameters->codec_id);
    if (!decoder)
        return qo_bad_input(error, (qo_place){.file = path},
                            "this libavcodec has no decoder for the video's codec (%s)\n"
                            "  Install one that has; 'ffmpeg -decoders' lists them.",
                            avcodec_get_name(parameters->codec_id));
    codec->context = avcodec_alloc_context3(decoder);
    codec->picture = av_frame_alloc();
    if (!codec->context || !codec->picture ||
        avcodec_parameters_to_context(codec->context, parameters) < 0)
        return qo_no_memory(error);
    codec->context->thread_count = 1;
    const int code = avcodec_open2(codec->context, decoder, NULL);
    if (code == AVERROR(ENOMEM))
        return qo_no_memory(error);
    if (code < 0)
        return qo_bad_input(
            error, (qo_place){.file = path},
            "the video's header is damaged, so no frame can be decoded\n  Use an intact copy.");
    return QOSOPT_OK;
}

void qo_codec_close(qo_codec *codec) {
    av_frame_free(&codec->picture);
    avcodec_free_context(&codec->context);
}

qosopt_status qo_codec_send(qo_codec *codec, const AVPacket *packet, qo_error *error) {
    const int code = avcodec_send_packet(codec->context, packet);
    codec->faults += code < 0 && code != AVERROR_EOF;
    return code == AVERROR(ENOMEM) ? qo_no_memory(error) : QOSOPT_OK;
}

qosopt_status qo_codec_receive(qo_codec *codec, bool *received, qo_error *error) {
    enum {
        MOST_FAULTS_IN_A_ROW = 100
    };
    int code = 0;
    for (int tries = 0; tries < MOST_FAULTS_IN_A_ROW; tries++) {
        code = avcodec_receive_frame(codec->context, codec->picture);
        if (code >= 0 || code == AVERROR(EAGAIN) || code == AVERROR_EOF || code == AVERROR(ENOMEM))
            break;
        codec->faults++;
    }
    *received = code >= 0;
    if (*received)
        codec->faults +=
            codec->picture->decode_error_flags || codec->picture->flags & AV_FRAME_FLAG_CORRUPT;
    else if (code != AVERROR(EAGAIN))
        avcodec_flush_buffers(codec->context);
    return code == AVERROR(ENOMEM) ? qo_no_memory(error) : QOSOPT_OK;
}

qosopt_status qo_codec_decode(qo_codec *codec, const AVPacket *packet, qo_picture_visitor visit,
                              void *data, qo_error *error) {
    QO_TRY(qo_codec_send(codec, packet, error));
    for (;;) {
        bool received = false;
        QO_TRY(qo_codec_receive(codec, &received, error));
        if (!received)
            return QOSOPT_OK;
        if (visit)
            QO_TRY(visit(data, codec->picture, error));
    }
}
