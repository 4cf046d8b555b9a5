/* The CPU time of each packet, from sending it until the decoder has nothing more to give. */
#include "timing.h"

#include "base/clock.h"
#include "base/units.h"
#include "clip.h"
#include "spool.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

/* One packet over all passes. These are kept in a file, since a clip may be of any length. */
typedef struct packet_cost {
    int64_t slowest, fastest; /* ns */
    int32_t bytes;
    int32_t type; /* the letter of its picture, or 0 when it gave none */
} packet_cost;

typedef struct ledger {
    int file;
    int64_t packets;
} ledger;

/* Zeros for a packet that has no entry yet. */
static qosopt_status load(const ledger *book, int64_t index, packet_cost *cost, qo_error *error) {
    *cost = (packet_cost){0};
    if (pread(book->file, cost, sizeof *cost, index * (off_t)sizeof *cost) < 0)
        return qo_failed(error, "cannot read a temporary file: %s", strerror(errno));
    return QOSOPT_OK;
}

static qosopt_status store(const ledger *book, int64_t index, packet_cost cost, qo_error *error) {
    errno = ENOSPC; /* a short write sets none */
    if (pwrite(book->file, &cost, sizeof cost, index * (off_t)sizeof cost) != sizeof cost)
        return qo_failed(error, "cannot write a temporary file: %s", strerror(errno));
    return QOSOPT_OK;
}

/* A picture may come out several packets late. Its timestamp names the packet that made it. */
static qosopt_status note_type(const ledger *book, const AVFrame *picture, int64_t newest,
                               qo_error *error) {
    const int64_t index = picture->pts >= 0 && picture->pts <= newest ? picture->pts : newest;
    packet_cost cost;
    QO_TRY(load(book, index, &cost, error));
    cost.type = (unsigned char)av_get_picture_type_char(picture->pict_type);
    return store(book, index, cost, error);
}

static qosopt_status time_packet(qo_clip *clip, const ledger *book, int64_t index,
                                 qo_error *error) {
    clip->packet->pts = index;
    /* Frames that an edit list hides cost as much as any other. */
    clip->packet->flags &= ~AV_PKT_FLAG_DISCARD;
    int64_t spent = -qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
    QO_TRY(qo_clip_send(clip, error));
    for (;;) {
        bool received = false;
        QO_TRY(qo_clip_receive(clip, &received, error));
        spent += qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
        if (!received)
            break;
        QO_TRY(note_type(book, clip->picture, index, error));
        spent -= qo_read_clock(CLOCK_THREAD_CPUTIME_ID);
    }
    packet_cost cost;
    QO_TRY(load(book, index, &cost, error));
    cost.fastest = cost.slowest > 0 ? FFMIN(cost.fastest, spent) : spent;
    cost.slowest = FFMAX(cost.slowest, spent);
    cost.bytes = clip->packet->size;
    return store(book, index, cost, error);
}

static qosopt_status time_pass(qo_clip *clip, ledger *book, int pass, int passes,
                               qo_stages *progress, qo_error *error) {
    int64_t index = 0;
    do {
        QO_TRY(qo_clip_read(clip, error));
        QO_TRY(time_packet(clip, book, index++, error));
        qo_stages_show(progress, (pass + qo_clip_position(clip)) / passes);
    } while (clip->packet->size > 0);
    if (pass > 0 && index != book->packets)
        return qo_bad_input(error, qo_clip_place(clip),
                            "the file changed while it was read\n  Wait until it is complete.");
    book->packets = index;
    return QOSOPT_OK;
}

static void write_job(qo_profile *profile, packet_cost job, FILE *trace) {
    fprintf(trace, "%" PRId64 ",%c,%" PRId32 ",%" PRId64 ",%" PRId64 "\n", profile->jobs++,
            job.type, job.bytes, (job.slowest + QO_US - 1) / QO_US,
            (job.fastest + QO_US - 1) / QO_US);
    profile->slowest_total += job.slowest;
    profile->fastest_total += job.fastest;
    profile->longest_job = FFMAX(profile->longest_job, job.slowest);
}

/* A job is a packet that gave a picture, with the packets after it that gave none: a second field,
 * a hidden frame, or the empty one that drains the decoder. No time is left out. */
static qosopt_status write_trace(qo_profile *profile, const ledger *book, int passes, FILE *trace,
                                 qo_error *error) {
    fprintf(trace,
            "# One frame to a row, in decode order, with the most and the least CPU time that it "
            "took in %d pass%s.\nframe,type,bytes,cpu_us,fastest_us\n",
            passes, passes == 1 ? "" : "es");
    packet_cost job = {0};
    for (int64_t i = 0; i < book->packets; i++) {
        packet_cost cost;
        QO_TRY(load(book, i, &cost, error));
        if (cost.type && job.type) {
            write_job(profile, job, trace);
            job = (packet_cost){0};
        }
        job.slowest += cost.slowest;
        job.fastest += cost.fastest;
        job.bytes = av_sat_add32(job.bytes, cost.bytes);
        job.type = job.type ? job.type : cost.type;
    }
    write_job(profile, job, trace);
    return QOSOPT_OK;
}

qosopt_status qo_measure_times(qo_profile *profile, int passes, qo_stages *progress, FILE *trace,
                               qo_error *error) {
    FILE *scratch = NULL;
    QO_TRY(qo_open_scratch(&scratch, error));
    ledger book = {.file = fileno(scratch)};
    qosopt_status status = QOSOPT_OK;
    for (int pass = 0; pass < passes && status == QOSOPT_OK; pass++) {
        qo_clip clip;
        status = qo_clip_open(&clip, profile->path, error);
        if (status == QOSOPT_OK)
            status = time_pass(&clip, &book, pass, passes, progress, error);
        qo_clip_close(&clip);
    }
    if (status == QOSOPT_OK)
        status = write_trace(profile, &book, passes, trace, error);
    fclose(scratch);
    return status;
}
