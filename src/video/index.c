#include "base/cleanup.h"
#include "video/sequence.h"

#include "base/array.h"

#include <libavutil/opt.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_BYTES = 256 << 20, /* of one clip's packets in memory */
    SHORTEST_STRETCH = 120,
    MOST_STAMPS = 100000
};

/* Leaves out the gaps that lost packets and restarted clocks make. 0 when there are too few. */
static double measured_rate(double *stamps, size_t count) {
    if (count < 8)
        return 0;
    qo_sort_doubles(stamps, count--);
    for (size_t i = 0; i < count; i++)
        stamps[i] = stamps[i + 1] - stamps[i];
    qo_sort_doubles(stamps, count);
    const double longest = 3 * stamps[count * 9 / 10];
    double span = 0;
    size_t gaps = 0;
    for (; gaps < count && stamps[gaps] <= longest; gaps++)
        span += stamps[gaps];
    return span > 0 ? (double)gaps / span : 0;
}

static bool is_rate(AVRational rate) {
    return rate.num > 0 && rate.den > 0;
}

/* Of the nominal rate and the average, the higher asks more of the CPU. With jittery timestamps the
 * nominal one is only their resolution, and the timestamps themselves are believed. */
static void settle_rate(const qo_clip *clip, double measured, qo_clip_index *index) {
    const AVRational nominal = av_guess_frame_rate(clip->format, clip->stream, NULL);
    const AVRational average = clip->stream->avg_frame_rate;
    index->rate = !is_rate(nominal) || (is_rate(average) && av_cmp_q(average, nominal) > 0)
                      ? average
                      : nominal;
    index->rate_varies =
        is_rate(nominal) && is_rate(average) && fabs(av_q2d(average) / av_q2d(nominal) - 1) > 0.01;
    const AVClass *options = clip->format->iformat->priv_class;
    index->rate_is_libavs =
        options && av_opt_find(&options, "framerate", NULL, 0, AV_OPT_SEARCH_FAKE_OBJ);
    if (measured > 0 && (!is_rate(index->rate) || av_q2d(index->rate) > 1.5 * measured)) {
        index->rate = av_d2q(ceil(measured * 100) / 100, 1000000);
        index->rate_varies = true;
    }
    if (!is_rate(index->rate))
        index->rate = (AVRational){0, 1};
}

qosopt_status qo_index_clip(const qo_video *video, qo_clip_index *index, qo_error *error) {
    *index = (qo_clip_index){0};
    QO_CLEARED_BY(qo_clip_close) qo_clip clip = {0};
    QO_CLEARED_BY(qo_arena_clear) qo_arena arena = {0};
    QO_TRY(qo_clip_open(&clip, video->path, video->stream, error));
    double *const stamps = qo_arena_alloc(&arena, MOST_STAMPS, sizeof *stamps);
    if (!stamps)
        return qo_no_memory(error);
    size_t stamped = 0;
    for (int64_t bytes = 0;; index->count++) {
        QO_TRY(qo_clip_read(&clip, error));
        const AVPacket *const packet = clip.packet;
        if (!qo_reserve(&index->packets, &index->capacity, index->count + 1,
                        sizeof *index->packets))
            return qo_no_memory(error);
        index->packets[index->count] = (qo_indexed_packet){bytes, packet->flags & AV_PKT_FLAG_KEY};
        if (packet->size == 0)
            break;
        bytes += packet->size;
        if (packet->dts != AV_NOPTS_VALUE && stamped < MOST_STAMPS)
            stamps[stamped++] = (double)packet->dts * av_q2d(clip.stream->time_base);
    }
    const bool all_stamped = stamped >= qo_fewer(index->count, MOST_STAMPS) / 20 * 19;
    settle_rate(&clip, all_stamped ? measured_rate(stamps, stamped) : 0, index);
    index->stream = clip.stream->index;
    index->video_streams = clip.video_streams;
    index->damaged = clip.damaged;
    return QOSOPT_OK;
}

void qo_clip_index_clear(qo_clip_index *index) {
    free(index->packets);
    *index = (qo_clip_index){0};
}

/* False when no stretch of that length starts and ends within the part. */
static bool choose_start(const qo_clip_index *index, size_t from, size_t to, size_t length,
                         bool heaviest, size_t *start) {
    int64_t most = -1;
    for (size_t at = from; at + length <= to && (heaviest || most < 0); at++) {
        const int64_t bytes =
            index->packets[at + length].bytes_before - index->packets[at].bytes_before;
        if (index->packets[at].is_key && bytes > most) {
            most = bytes;
            *start = at;
        }
    }
    return most >= 0;
}

qo_stretches qo_choose_stretches(const qo_clip_index *index, size_t packets, bool heaviest) {
    const size_t total = index->count;
    const double share = (double)MOST_BYTES / (double)(index->packets[total].bytes_before + 1);
    packets = qo_fewer(packets, (size_t)fmax((double)total * fmin(share, 1), 2));
    if (packets >= total)
        return (qo_stretches){.count = 1, .length = total};
    for (size_t count = qo_fewer(packets / SHORTEST_STRETCH + 1, QO_MOST_STRETCHES); count > 0;
         count--) {
        qo_stretches chosen = {.length = packets / count};
        while (chosen.count < count &&
               choose_start(index, total * chosen.count / count, total * (chosen.count + 1) / count,
                            chosen.length, heaviest, &chosen.starts[chosen.count]))
            chosen.count++;
        if (chosen.count == count)
            return chosen;
    }
    return (qo_stretches){.count = 1, .length = packets};
}
