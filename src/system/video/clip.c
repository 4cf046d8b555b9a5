#include "clip.h"

#include <errno.h>
#include <inttypes.h>
#include <libavutil/avstring.h>
#include <libavutil/pixdesc.h>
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
        clip->container_is_damaged = true;
}

void qo_capture_libav_log(void) {
    av_log_set_callback(note_error);
}

static qosopt_status damaged(const qo_clip *clip, int code, qo_error *error) {
    if (code == AVERROR(ENOMEM))
        return qo_no_memory(error);
    return qo_bad_input(error, qo_clip_place(clip),
                        "the video is damaged or cut short, after %" PRId64 " good frames\n"
                        "  The times of a broken stream would mislead. Use an intact copy, or keep "
                        "the good part: ffmpeg -i FILE -c copy -frames:v N good.mkv",
                        clip->pictures);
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

static qosopt_status choose_stream(qo_clip *clip, qo_error *error) {
    bool has_sound = false;
    for (unsigned i = 0; i < clip->format->nb_streams; i++) {
        AVStream *const stream = clip->format->streams[i];
        has_sound |= stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
        if (!clip->stream && is_video(stream))
            clip->stream = stream;
        else
            stream->discard = AVDISCARD_ALL;
    }
    if (clip->stream)
        return QOSOPT_OK;
    return qo_bad_input(error, qo_clip_place(clip), "%s\n  Name a file with a video stream.",
                        has_sound ? "this file has sound but no video" : "this is not a video");
}

static qosopt_status open_decoder(qo_clip *clip, qo_error *error) {
    const AVCodecParameters *const parameters = clip->stream->codecpar;
    const AVCodec *const codec = avcodec_find_decoder(parameters->codec_id);
    if (!codec)
        return qo_bad_input(error, qo_clip_place(clip),
                            "this libavcodec has no decoder for the video's codec (%s)\n"
                            "  Install one that has; 'ffmpeg -decoders' lists them.",
                            avcodec_get_name(parameters->codec_id));
    clip->decoder = avcodec_alloc_context3(codec);
    clip->packet = av_packet_alloc();
    clip->picture = av_frame_alloc();
    if (!clip->decoder || !clip->packet || !clip->picture ||
        avcodec_parameters_to_context(clip->decoder, parameters) < 0)
        return qo_no_memory(error);
    clip->decoder->thread_count = 1;
    const int code = avcodec_open2(clip->decoder, codec, NULL);
    return code < 0 ? damaged(clip, code, error) : QOSOPT_OK;
}

qosopt_status qo_clip_open(qo_clip *clip, const char *path, qo_error *error) {
    *clip = (qo_clip){.path = path};
    QO_TRY(check_file(clip, error));
    QO_TRY(open_container(clip, error));
    QO_TRY(choose_stream(clip, error));
    return open_decoder(clip, error);
}

void qo_clip_close(qo_clip *clip) {
    av_frame_free(&clip->picture);
    av_packet_free(&clip->packet);
    avcodec_free_context(&clip->decoder);
    avformat_close_input(&clip->format);
}

qosopt_status qo_clip_read(qo_clip *clip, qo_error *error) {
    AVPacket *const packet = clip->packet;
    int code = 0;
    do {
        av_packet_unref(packet);
        code = av_read_frame(clip->format, packet);
    } while (code >= 0 && (packet->stream_index != clip->stream->index || packet->size == 0));
    if (code == AVERROR_EOF)
        return clip->container_is_damaged ? damaged(clip, 0, error) : QOSOPT_OK;
    return code < 0 || packet->flags & AV_PKT_FLAG_CORRUPT ? damaged(clip, code, error) : QOSOPT_OK;
}

qosopt_status qo_clip_send(qo_clip *clip, qo_error *error) {
    const int code = avcodec_send_packet(clip->decoder, clip->packet->size ? clip->packet : NULL);
    return code < 0 && code != AVERROR_EOF ? damaged(clip, code, error) : QOSOPT_OK;
}

static qosopt_status check_shape(qo_clip *clip, qo_error *error) {
    const AVFrame *const picture = clip->picture;
    if (clip->pictures == 0) {
        clip->width = picture->width;
        clip->height = picture->height;
        clip->pixel_format = picture->format;
    }
    if (picture->width == clip->width && picture->height == clip->height &&
        picture->format == clip->pixel_format)
        return QOSOPT_OK;
    return qo_bad_input(error, qo_clip_place(clip),
                        "the picture changes from %dx%d %s to %dx%d %s after %" PRId64 " frames\n"
                        "  Cut the clip there, and profile each part.",
                        clip->width, clip->height, av_get_pix_fmt_name(clip->pixel_format),
                        picture->width, picture->height, av_get_pix_fmt_name(picture->format),
                        clip->pictures);
}

qosopt_status qo_clip_receive(qo_clip *clip, bool *received, qo_error *error) {
    const int code = avcodec_receive_frame(clip->decoder, clip->picture);
    *received = code >= 0;
    if (code == AVERROR(EAGAIN) || code == AVERROR_EOF)
        return QOSOPT_OK;
    if (code < 0 || clip->picture->decode_error_flags ||
        clip->picture->flags & AV_FRAME_FLAG_CORRUPT)
        return damaged(clip, code, error);
    QO_TRY(check_shape(clip, error));
    clip->pictures++;
    return QOSOPT_OK;
}

qosopt_status qo_clip_next(qo_clip *clip, bool *received, qo_error *error) {
    QO_TRY(qo_clip_receive(clip, received, error));
    for (bool more = true; more && !*received;) {
        QO_TRY(qo_clip_read(clip, error));
        more = clip->packet->size > 0;
        QO_TRY(qo_clip_send(clip, error));
        QO_TRY(qo_clip_receive(clip, received, error));
    }
    return QOSOPT_OK;
}

double qo_clip_position(const qo_clip *clip) {
    AVIOContext *const file = clip->format->pb;
    const int64_t size = file ? avio_size(file) : 0;
    return size > 0 ? fmin((double)avio_tell(file) / (double)size, 1) : 0;
}
