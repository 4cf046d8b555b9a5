#include "quality.h"

#include "clip.h"
#include "psnr.h"
#include "screens.h"

#include <inttypes.h>

/* A clip, and its current picture in the format in which pictures are compared. */
typedef struct feed {
    qo_clip clip;
    struct SwsContext *scaler;
    AVFrame *picture;
} feed;

static qosopt_status open_feed(feed *source, const char *path, qo_error *error) {
    source->picture = av_frame_alloc();
    return source->picture ? qo_clip_open(&source->clip, path, error) : qo_no_memory(error);
}

static void close_feed(feed *source) {
    av_frame_free(&source->picture);
    sws_freeContext(source->scaler);
    qo_clip_close(&source->clip);
}

static qosopt_status convert(feed *source, int format, qo_error *error) {
    return qo_convert_picture(source->clip.picture, format, &source->scaler, source->picture,
                              error);
}

static qosopt_status lengths_differ(qo_clip *video, qo_clip *reference, qo_error *error) {
    qo_clip *const longer = video->pictures > reference->pictures ? video : reference;
    for (bool more = true; more;)
        QO_TRY(qo_clip_next(longer, &more, error));
    return qo_bad_input(error, qo_clip_place(reference),
                        "the reference has %" PRId64 " frames, but %s has %" PRId64 "\n"
                        "  Frames are compared in order. Cut both to the same frames.",
                        reference->pictures, video->path, video->pictures);
}

/* Brings the reference level with the video. */
static qosopt_status follow(qo_clip *video, qo_clip *reference, qo_error *error) {
    bool received = false;
    QO_TRY(qo_clip_next(reference, &received, error));
    if (reference->pictures != video->pictures)
        return lengths_differ(video, reference, error);
    if (reference->width == video->width && reference->height == video->height)
        return QOSOPT_OK;
    return qo_bad_input(error, qo_clip_place(reference),
                        "the reference is %dx%d, but %s is %dx%d\n"
                        "  Scale it first: ffmpeg -i FILE -vf scale=%d:%d -c:v ffv1 scaled.mkv",
                        reference->width, reference->height, video->path, video->width,
                        video->height, video->width, video->height);
}

/* `reference` is `video` itself when there is no other. */
static qosopt_status play(feed *video, feed *reference, qo_screens *screens, qo_stages *progress,
                          qo_error *error) {
    for (;;) {
        bool received = false;
        QO_TRY(qo_clip_next(&video->clip, &received, error));
        if (reference != video)
            QO_TRY(follow(&video->clip, &reference->clip, error));
        if (!received)
            break;
        const int format = qo_comparable_format(video->clip.pixel_format);
        QO_TRY(convert(video, format, error));
        if (reference != video)
            QO_TRY(convert(reference, format, error));
        QO_TRY(qo_screens_play(screens, video->picture, reference->picture, error));
        qo_stages_show(progress, qo_clip_position(&video->clip));
    }
    if (video->clip.pictures > 1)
        return QOSOPT_OK;
    return qo_bad_input(error, qo_clip_place(&video->clip),
                        "%s\n  Name a video of at least two frames.",
                        video->clip.pictures ? "this is a still image" : "no frame can be decoded");
}

static qosopt_status write_table(qo_profile *profile, const qo_settings *settings,
                                 const qo_screens *screens, qo_spool *spool, qo_error *error) {
    QO_TRY(qo_spool_begin(spool, profile->name, QO_QUALITY_SUFFIX, error));
    fprintf(spool->stream,
            "# Mean PSNR against %s, at most %g dB for a frame, by the probability\n"
            "# that a frame is on time. Drop patterns: %d, from seed %" PRIu64 ".\n",
            profile->reference ? "the reference" : "the clip's own decode", settings->ceiling,
            settings->patterns, settings->seed);
    profile->best_quality = qo_screens_write(screens, spool->stream);
    return QOSOPT_OK;
}

qosopt_status qo_measure_quality(qo_profile *profile, const qo_settings *settings,
                                 qo_stages *progress, qo_spool *spool, qo_error *error) {
    if (settings->show_drops)
        QO_TRY(qo_spool_begin(spool, profile->name, QO_DROPS_SUFFIX, error));
    qo_screens *const screens =
        qo_screens_new(settings, settings->show_drops ? spool->stream : NULL);
    if (!screens)
        return qo_no_memory(error);
    feed video = {0}, reference = {0};
    qosopt_status status = open_feed(&video, profile->path, error);
    if (status == QOSOPT_OK && profile->reference)
        status = open_feed(&reference, profile->reference, error);
    if (status == QOSOPT_OK)
        status = play(&video, profile->reference ? &reference : &video, screens, progress, error);
    if (status == QOSOPT_OK)
        status = write_table(profile, settings, screens, spool, error);
    profile->frames = video.clip.pictures;
    profile->width = video.clip.width;
    profile->height = video.clip.height;
    qo_screens_free(screens);
    close_feed(&reference);
    close_feed(&video);
    return status;
}
