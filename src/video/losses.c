#include "video/losses.h"

#include "base/array.h"
#include "base/vector.h"
#include "video/reference.h"

#include <libavutil/frame.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
#include <math.h>
#include <stdlib.h>

/* Comparing pictures. */

static bool is_comparable(const AVPixFmtDescriptor *layout) {
    const bool foreign_order = (layout->flags & AV_PIX_FMT_FLAG_BE ? 1 : 0) != AV_HAVE_BIGENDIAN;
    if (layout->flags & (AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_BITSTREAM | AV_PIX_FMT_FLAG_FLOAT |
                         AV_PIX_FMT_FLAG_BAYER))
        return false;
    for (int i = 0; i < layout->nb_components; i++) {
        const AVComponentDescriptor *const part = &layout->comp[i];
        const bool wide = part->depth > 8;
        if (part->depth != layout->comp[0].depth || part->depth < 8 || part->shift != 0 ||
            part->step != (wide ? 2 : 1) || (wide && foreign_order))
            return false;
    }
    return true;
}

/* The format itself when psnr() can read it, and otherwise the nearest one that it can. */
static int comparable_format(int format) {
    static const enum AVPixelFormat planar[] = {
        AV_PIX_FMT_YUV420P, AV_PIX_FMT_YUV422P,   AV_PIX_FMT_YUV444P, AV_PIX_FMT_GRAY8,
        AV_PIX_FMT_GBRP,    AV_PIX_FMT_YUV444P16, AV_PIX_FMT_GRAY16,  AV_PIX_FMT_GBRP16};
    if (is_comparable(av_pix_fmt_desc_get(format)))
        return format;
    enum AVPixelFormat best = AV_PIX_FMT_NONE;
    for (size_t i = 0; i < sizeof planar / sizeof *planar; i++)
        best = av_find_best_pix_fmt_of_2(best, planar[i], format, 0, NULL);
    return best;
}

/* `to` becomes `from` in that format, sharing its pixels when it can. `*scaler` starts as NULL,
 * and is for sws_freeContext. */
static qosopt_status convert_picture(const AVFrame *from, int format, struct SwsContext **scaler,
                                     AVFrame *to, qo_error *error) {
    av_frame_unref(to);
    if (from->format == format)
        return av_frame_ref(to, from) < 0 ? qo_no_memory(error) : QOSOPT_OK;
    to->format = format;
    to->width = from->width;
    to->height = from->height;
    if (av_frame_get_buffer(to, 0) < 0)
        return qo_no_memory(error);
    if (!*scaler)
        *scaler = sws_getContext(from->width, from->height, from->format, to->width, to->height,
                                 format, SWS_BICUBIC, NULL, NULL, NULL);
    if (!*scaler || sws_scale(*scaler, (const uint8_t *const *)from->data, from->linesize, 0,
                              from->height, to->data, to->linesize) < 0)
        return qo_failed(error, "libswscale cannot convert pictures from %s to %s",
                         av_get_pix_fmt_name(from->format), av_get_pix_fmt_name(format));
    return QOSOPT_OK;
}

/* Sums in runs that cannot overflow 32 bits, which vectorise far better than 64. */
QO_VECTORISED static uint64_t narrow_error(const uint8_t *a, const uint8_t *b, int count) {
    enum {
        RUN = 32768
    };
    uint64_t total = 0;
    for (int start = 0; start < count; start += RUN) {
        const int end = FFMIN(start + RUN, count);
        int32_t sum = 0;
        for (int i = start; i < end; i++) {
            const int16_t difference = (int16_t)(a[i] - b[i]);
            sum += difference * difference;
        }
        total += (uint64_t)sum;
    }
    return total;
}

QO_VECTORISED static uint64_t wide_error(const uint16_t *a, const uint16_t *b, int count) {
    uint64_t total = 0;
    for (int i = 0; i < count; i++) {
        const uint32_t difference = (uint32_t)a[i] - b[i];
        total += (uint32_t)(difference * difference);
    }
    return total;
}

/* In dB, from the mean squared error of all samples of all planes. Infinite for equal pictures. */
static double psnr(const AVFrame *a, const AVFrame *b) {
    if (a->data[0] == b->data[0])
        return INFINITY;
    const AVPixFmtDescriptor *const layout = av_pix_fmt_desc_get(a->format);
    const int depth = layout->comp[0].depth;
    double squares = 0, samples = 0;
    for (int plane = 0; plane < layout->nb_components; plane++) {
        const bool chroma = plane == 1 || plane == 2;
        const int width = AV_CEIL_RSHIFT(a->width, chroma ? layout->log2_chroma_w : 0);
        const int height = AV_CEIL_RSHIFT(a->height, chroma ? layout->log2_chroma_h : 0);
        for (ptrdiff_t row = 0; row < height; row++) {
            const void *const x = a->data[plane] + row * a->linesize[plane];
            const void *const y = b->data[plane] + row * b->linesize[plane];
            squares += (double)(depth > 8 ? wide_error(x, y, width) : narrow_error(x, y, width));
        }
        samples += (double)width * height;
    }
    const double peak = (1 << depth) - 1;
    return squares > 0 ? 10 * log10(peak * peak * samples / squares) : INFINITY;
}

/* The losses. */

qosopt_status qo_losses_init(qo_losses *losses, const qo_video_sequence *sequence,
                             qo_error *error) {
    *losses =
        (qo_losses){.sequence = sequence, .longest = calloc(sequence->pictures, sizeof(size_t))};
    return losses->longest ? QOSOPT_OK : qo_no_memory(error);
}

void qo_losses_clear(qo_losses *losses) {
    for (size_t i = 0; losses->sums && i < losses->sequence->pictures; i++)
        free(losses->sums[i]);
    free((void *)losses->sums);
    free(losses->longest);
    *losses = (qo_losses){0};
}

qo_screen qo_screen_before(const qo_losses *losses, size_t picture) {
    const size_t count = losses->sequence->pictures;
    return (qo_screen){.shown = (picture + count - 1) % count};
}

/* The sequence loops, so a freeze that is longer than it repeats its losses. */
static void end_freeze(qo_screen *screen, qo_losses *losses) {
    const size_t count = losses->sequence->pictures;
    const size_t loops = screen->late / count;
    if (losses->sums) {
        const double *const sums = losses->sums[screen->shown];
        screen->lost += (loops > 0 ? (double)loops * sums[count] : 0) + sums[screen->late % count];
    } else if (losses->longest[screen->shown] < screen->late) {
        losses->longest[screen->shown] = qo_fewer(screen->late, count);
    }
    screen->shown = (screen->shown + screen->late) % count;
    screen->late = 0;
}

void qo_screen_next(qo_screen *screen, qo_losses *losses, bool late) {
    screen->pictures++;
    screen->late += late;
    if (late)
        return;
    if (screen->late > 0)
        end_freeze(screen, losses);
    if (++screen->shown == losses->sequence->pictures)
        screen->shown = 0;
}

double qo_screen_finish(qo_screen *screen, qo_losses *losses) {
    if (screen->late > 0)
        end_freeze(screen, losses);
    return screen->pictures > 0 ? screen->lost / (double)screen->pictures : 0;
}

typedef struct held_picture {
    AVFrame *picture;
    size_t number;
} held_picture;

typedef struct measurement {
    qo_losses *losses;
    double ceiling;
    size_t due; /* counts on into the second loop */
    held_picture *held;
    size_t held_count, held_capacity;
    qo_reference *reference; /* or NULL */
    /* The picture that is due and its original, in the format in which they are compared. */
    AVFrame *picture, *original;
    struct SwsContext *scalers[2];
} measurement;

static qosopt_status convert(measurement *work, const AVFrame *picture, qo_error *error) {
    const int format = comparable_format(picture->format);
    const AVFrame *original = work->picture;
    QO_TRY(convert_picture(picture, format, &work->scalers[0], work->picture, error));
    if (work->reference)
        QO_TRY(qo_reference_find(work->reference, picture, &original, error));
    return convert_picture(original, format, &work->scalers[1], work->original, error);
}

static qosopt_status hold(measurement *work, qo_error *error) {
    qo_losses *const losses = work->losses;
    losses->sums[work->due] = calloc(losses->longest[work->due] + 1, sizeof(double));
    if (!losses->sums[work->due] ||
        !qo_reserve(&work->held, &work->held_capacity, work->held_count + 1, sizeof *work->held))
        return qo_no_memory(error);
    AVFrame *const picture = av_frame_clone(work->picture);
    if (!picture)
        return qo_no_memory(error);
    work->held[work->held_count++] = (held_picture){picture, work->due};
    return QOSOPT_OK;
}

static qosopt_status score_picture(void *data, const AVFrame *picture, qo_error *error) {
    if (qo_label_is_hidden(picture->pts))
        return QOSOPT_OK;
    measurement *const work = data;
    qo_losses *const losses = work->losses;
    const size_t count = losses->sequence->pictures;
    QO_TRY(convert(work, picture, error));
    const double on_time = fmin(psnr(work->picture, work->original), work->ceiling);
    for (size_t i = work->held_count; i-- > 0;) {
        held_picture *const held = &work->held[i];
        const size_t age = work->due - held->number;
        double *const sums = losses->sums[held->number];
        sums[age] =
            sums[age - 1] + on_time - fmin(psnr(held->picture, work->original), work->ceiling);
        if (age == losses->longest[held->number]) {
            av_frame_free(&held->picture);
            *held = work->held[--work->held_count];
        }
    }
    if (work->due < count) {
        losses->on_time += on_time;
        if (losses->longest[work->due] > 0)
            QO_TRY(hold(work, error));
    }
    work->due++;
    return QOSOPT_OK;
}

/* The second loop goes only as far as the freezes that reach into it. */
static qosopt_status play_loop(measurement *work, bool first, qo_error *error) {
    const qo_video_sequence *const sequence = work->losses->sequence;
    qo_reference reference = {0};
    qo_decoder decoder;
    work->reference = sequence->video.reference ? &reference : NULL;
    qosopt_status status = qo_decoder_open(&decoder, sequence, error);
    if (status == QOSOPT_OK && work->reference)
        status = qo_reference_open(&reference, &sequence->video, error);
    for (size_t job = 0;
         status == QOSOPT_OK && job < sequence->count && (first || work->held_count > 0); job++)
        status = qo_decoder_next(&decoder, score_picture, work, error);
    if (status == QOSOPT_OK && work->reference && first)
        status = qo_reference_finish(&reference, error);
    if (status == QOSOPT_OK && first && work->due != sequence->pictures)
        status = qo_failed(error, "%s decodes differently each time", sequence->video.path);
    work->reference = NULL;
    qo_reference_close(&reference);
    qo_decoder_close(&decoder);
    return status;
}

qosopt_status qo_losses_measure(qo_losses *losses, double ceiling, qo_error *error) {
    measurement work = {.losses = losses,
                        .ceiling = ceiling,
                        .picture = av_frame_alloc(),
                        .original = av_frame_alloc()};
    losses->sums = calloc(losses->sequence->pictures, sizeof *losses->sums);
    qosopt_status status = losses->sums && work.picture && work.original
                               ? play_loop(&work, true, error)
                               : qo_no_memory(error);
    if (status == QOSOPT_OK && work.held_count > 0)
        status = play_loop(&work, false, error);
    losses->on_time /= (double)losses->sequence->pictures;
    while (work.held_count > 0)
        av_frame_free(&work.held[--work.held_count].picture);
    free(work.held);
    av_frame_free(&work.picture);
    av_frame_free(&work.original);
    sws_freeContext(work.scalers[0]);
    sws_freeContext(work.scalers[1]);
    return status;
}
