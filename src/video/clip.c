#include "video/clip.h"

#include <errno.h>
#include <libavutil/avstring.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Some damage, such as the early end of a Matroska file, shows only in the log. */
static void note_error(void *source, int level, const char *format, va_list arguments) {
    (void)format;
    (void)arguments;
    if (!source || level > AV_LOG_ERROR || *(const AVClass **)source != avformat_get_class())
        return;
    qo_clip *const clip = ((AVFormatContext *)source)->opaque;
    if (clip)
        clip->damaged = true;
}

void qo_capture_libav_log(void) {
    av_log_set_callback(note_error);
}

static qosopt_status check_file(const qo_clip *clip, qo_error *error) {
    struct stat file;
    const bool readable = stat(clip->path, &file) == 0 && access(clip->path, R_OK) == 0;
    if (readable && S_ISREG(file.st_mode))
        return QOSOPT_OK;
    return qo_bad_input(error, qo_clip_place(clip),
                        "%s\n  Name a local video file: it is read several times, so a URL, a "
                        "pipe or a device will not do.",
                        readable ? "this is not a regular file" : strerror(errno));
}

static qosopt_status open_container(qo_clip *clip, qo_error *error) {
    /* The prefix keeps a colon in the name from naming a protocol. The whitelist also binds what a
     * playlist refers to. */
    char *const url = av_asprintf("file:%s", clip->path);
    clip->format = avformat_alloc_context();
    int code = AVERROR(ENOMEM);
    if (url && clip->format && (clip->format->protocol_whitelist = av_strdup("file"))) {
        clip->format->opaque = clip;
        code = avformat_open_input(&clip->format, url, NULL, NULL);
    }
    av_free(url);
    if (code >= 0)
        code = avformat_find_stream_info(clip->format, NULL);
    if (code >= 0)
        return QOSOPT_OK;
    if (code == AVERROR(ENOMEM))
        return qo_no_memory(error);
    return qo_bad_input(error, qo_clip_place(clip),
                        "this is not a video, or it is damaged or cut short\n"
                        "  Name a file that ffplay can play, such as an MP4 or a Matroska file.");
}

/* libav also offers cover art, and any text file, as video. */
static bool is_video(const AVStream *stream) {
    const enum AVCodecID codec = stream->codecpar->codec_id;
    return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
           !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC) && codec != AV_CODEC_ID_ANSI &&
           codec != AV_CODEC_ID_BINTEXT && codec != AV_CODEC_ID_XBIN && codec != AV_CODEC_ID_IDF;
}

/* As players choose: the stream marked as the default, and otherwise the largest picture. */
static int64_t merit(const AVStream *stream) {
    const int64_t pixels = (int64_t)stream->codecpar->width * stream->codecpar->height;
    return pixels + (stream->disposition & AV_DISPOSITION_DEFAULT ? INT64_MAX / 2 : 0);
}

static qosopt_status choose_stream(qo_clip *clip, int wanted, qo_error *error) {
    bool has_sound = false;
    for (unsigned i = 0; i < clip->format->nb_streams; i++) {
        AVStream *const stream = clip->format->streams[i];
        has_sound |= stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
        clip->video_streams += is_video(stream);
        stream->discard = AVDISCARD_ALL;
        if (is_video(stream) && (wanted ? stream->index + 1 == wanted
                                        : !clip->stream || merit(stream) > merit(clip->stream)))
            clip->stream = stream;
    }
    if (clip->stream) {
        clip->stream->discard = AVDISCARD_DEFAULT;
        return QOSOPT_OK;
    }
    if (clip->video_streams > 0)
        return qo_bad_input(
            error, qo_clip_place(clip),
            "the file has no video stream %d\n  Streams count from 0; ffprobe lists them.",
            wanted - 1);
    return qo_bad_input(error, qo_clip_place(clip), "%s\n  Name a file with a video stream.",
                        has_sound ? "this file has sound but no video" : "this is not a video");
}

qosopt_status qo_clip_open(qo_clip *clip, const char *path, int stream, qo_error *error) {
    *clip = (qo_clip){.path = path};
    QO_TRY(check_file(clip, error));
    QO_TRY(open_container(clip, error));
    QO_TRY(choose_stream(clip, stream, error));
    clip->packet = av_packet_alloc();
    return clip->packet ? QOSOPT_OK : qo_no_memory(error);
}

void qo_clip_close(qo_clip *clip) {
    av_packet_free(&clip->packet);
    avformat_close_input(&clip->format);
}

qosopt_status qo_clip_read(qo_clip *clip, qo_error *error) {
    AVPacket *const packet = clip->packet;
    int code = 0;
    do {
        av_packet_unref(packet);
        code = av_read_frame(clip->format, packet);
    } while (code >= 0 && (packet->stream_index != clip->stream->index || packet->size == 0));
    clip->packets += code >= 0;
    clip->damaged |= code >= 0 ? (packet->flags & AV_PKT_FLAG_CORRUPT) != 0 : code != AVERROR_EOF;
    return code == AVERROR(ENOMEM) ? qo_no_memory(error) : QOSOPT_OK;
}

void qo_clip_label(qo_clip *clip) {
    AVPacket *const packet = clip->packet;
    packet->pts = 2 * (clip->packets - 1) + ((packet->flags & AV_PKT_FLAG_DISCARD) != 0);
    packet->flags &= ~AV_PKT_FLAG_DISCARD;
}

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
