/* What `ffmpeg -benchmark_all` prints. A line is a call. Up to version 6.0, ffmpeg calls the
 * decoder once for each packet, and once more, in vain, if a picture came out; it then encodes that
 * picture. So n calls before an `encode_video` line are n - 1 packets, and a lone call fetches a
 * delayed picture after the last packet. */
#include "input/data/meaning.h"
#include "input/data/reading.h"

#include <string.h>

enum {
    USER,
    SYS,
    REAL,
    CPU,
    CLOCKS = CPU
};

/* A decoder holds back at most 16 pictures at first, and later one more at a time. */
enum {
    FIRST_RUN = 18,
    LATER_RUN = 3
};

/* Version 6.1 writes the same lines as 6.0, but around avcodec_receive_frame alone. A call that
 * gives a picture then takes a few microseconds, hardly more than the one in vain after it. */
static const double LEAST_DECODE_US = 50;
static const double LEAST_DECODE_RATIO = 8;

static const char MEND[] = "Keep the whole output of "
                           "`ffmpeg -benchmark_all -threads 1 -i CLIP -an -f null -`, "
                           "or use `qosopt profile`.";

typedef struct call {
    double clocks[CLOCKS]; /* in microseconds */
    qo_span what, stream;
} call;

typedef struct ffmpeg_log {
    qo_reading *of;
    int clock;
    qo_excerpt stream;
    double run[FIRST_RUN]; /* the calls since the last picture */
    double last_two[2];    /* of those, in CPU microseconds */
    size_t run_length;
    size_t calls;
    size_t pictures, decoded; /* the second counts those whose call plainly did the decoding */
    bool is_old;              /* by its banner */
    double frames;            /* as ffmpeg counts them, or 0 */
} ffmpeg_log;

/* "bench: 608 user 116 sys 724 real decode_video 0.0", perhaps after a line of progress. */
static bool parse_call(qo_span line, call *parsed) {
    qo_row row;
    line.start = qo_span_after(line, "bench:");
    if (!line.start)
        return false;
    qo_row_split(line, QO_BLANKS, &row);
    if (row.count != 2 * CLOCKS + 2)
        return false;
    for (size_t i = 0; i < CLOCKS; i++) {
        qo_decimal number;
        if (qo_decimal_scan(row.cells[2 * i], '.', &number) != row.cells[2 * i].end ||
            qo_word_index(row.cells[2 * i + 1], "user sys real") != (int)i)
            return false;
        parsed->clocks[i] = number.value;
    }
    parsed->what = row.cells[row.count - 2];
    parsed->stream = row.cells[row.count - 1];
    return true;
}

static qosopt_status refuse(const ffmpeg_log *in, const char *fault) {
    return qo_bad_input(in->of->error,
                        ((qo_place){in->of->file->path, in->of->table->line.number, 1}), "%s\n  %s",
                        fault, MEND);
}

static qosopt_status refuse_version(const qo_reading *of, const char *evidence) {
    return qo_refuse_line(of,
                          "%s. From version 6.1 on, ffmpeg does not time the decoding, only the "
                          "fetching of a finished picture\n"
                          "  Use `qosopt profile CLIP`, which times each frame itself.",
                          evidence);
}

static qosopt_status end_run(ffmpeg_log *in) {
    qo_job_list *const jobs = &in->of->jobs;
    const size_t length = in->run_length;
    in->run_length = 0;
    in->pictures += length > 1;
    in->decoded +=
        length > 1 &&
        in->last_two[0] >= fmax(LEAST_DECODE_US, LEAST_DECODE_RATIO * (in->last_two[1] + 1));
    if (length == 1 && jobs->count > 0)
        jobs->times[jobs->count - 1] += in->run[0];
    for (size_t i = 0; i + 1 < length; i++)
        QO_TRY(qo_job_list_add(jobs, in->run[i] + (i + 2 == length ? in->run[i + 1] : 0),
                               in->of->file->path, in->of->error));
    return QOSOPT_OK;
}

static qosopt_status add_call(ffmpeg_log *in, const call *made) {
    const qo_excerpt stream = qo_quote(made->stream);
    if (in->calls++ == 0)
        in->stream = stream;
    if (!strchr(stream.text, '.'))
        return refuse_version(in->of, "this log is from ffmpeg 7 or later");
    if (strcmp(stream.text, in->stream.text) != 0)
        return refuse(in, "ffmpeg decoded more than one video stream");
    if (in->run_length == (in->pictures > 0 ? LATER_RUN : FIRST_RUN))
        return refuse(in, "it cannot be known which of these calls make a frame, as no "
                          "`encode_video` line separates them");
    const double cpu = made->clocks[USER] + made->clocks[SYS];
    const double time = (double)QO_US * (in->clock == CPU ? cpu : made->clocks[in->clock]);
    if (time < 0 || time > (double)QO_MAX_TIME / FIRST_RUN)
        return refuse(in, "this call's time is negative or far too long");
    in->run[in->run_length++] = time;
    in->last_two[0] = in->last_two[1];
    in->last_two[1] = cpu;
    return QOSOPT_OK;
}

/* The banner has the release, unless it was built from git, and the version of libavcodec. */
static qosopt_status read_version(ffmpeg_log *in, qo_span line) {
    const bool is_release = qo_take(&line, "ffmpeg version");
    qo_decimal major;
    qo_decimal minor = {0};
    if (qo_has_prefix(line, "[out#") || qo_has_prefix(line, "[vist#"))
        return in->is_old ? QOSOPT_OK
                          : refuse_version(in->of, "this log is from ffmpeg 6.1 or later");
    if (!is_release && !qo_take(&line, "libavcodec"))
        return QOSOPT_OK;
    (void)qo_take(&line, "n");
    if (!(line.start = qo_decimal_scan(line, ' ', &major)) || major.negative || major.value > 1000)
        return QOSOPT_OK;
    if (qo_take(&line, "."))
        (void)qo_decimal_scan(line, '/', &minor);
    const double last_major = is_release ? 6 : 60;
    in->is_old = major.value < last_major ||
                 (major.value == last_major && minor.value <= (is_release ? 0 : 3));
    return in->is_old ? QOSOPT_OK : refuse_version(in->of, "this log is from ffmpeg 6.1 or later");
}

static qosopt_status read_line(qo_reading *of, qo_span line, void *state) {
    ffmpeg_log *const in = state;
    qo_decimal frames;
    (void)of;
    if (qo_has_prefix(line, "frame=") &&
        qo_decimal_scan(qo_trim((qo_span){qo_span_after(line, "="), line.end}), '.', &frames))
        in->frames = frames.value;
    call made;
    if (!parse_call(line, &made))
        return qo_span_after(line, "decode_video") ? refuse(in, "this line of ffmpeg's is damaged")
                                                   : read_version(in, line);
    if (qo_same_name(made.what, "decode_video"))
        return add_call(in, &made);
    return qo_same_name(made.what, "encode_video") ? end_run(in) : QOSOPT_OK;
}

static qosopt_status check_settings(ffmpeg_log *in) {
    const qo_data_file *const file = in->of->file;
    qo_error *const error = in->of->error;
    in->clock =
        file->columns[0] ? qo_word_index(qo_span_of(file->columns[0]), "user sys real cpu") : CPU;
    if (file->start)
        return qo_refuse_columns(in->of);
    if (in->clock < 0)
        return qo_bad_input(
            error, qo_file_place(file, file->columns_at),
            "an ffmpeg log has no column `%s`\n"
            "  Use `cpu`, which is the default and adds user and sys, or `user`, `sys` or `real`.",
            qo_quote(qo_span_of(file->columns[0])).text);
    if (file->unit != 0 && file->unit != (double)QO_US)
        return qo_bad_input(error, qo_file_place(file, file->unit_at),
                            "ffmpeg's times are in microseconds\n  Remove %s.",
                            qo_key(file, "unit"));
    return QOSOPT_OK;
}

static qosopt_status explain(const ffmpeg_log *in) {
    const qo_reading *const of = in->of;
    const size_t jobs = of->jobs.count + of->jobs.skipped;
    QO_TRY(qo_warn_of_file(
        of,
        "ffmpeg's %zu decoder calls were joined into %zu frames. Their times hold "
        "only if it ran with `-threads 1` before `-i`, which the log does not show.",
        in->calls, jobs));
    if (in->frames == 0 || in->frames == (double)jobs)
        return QOSOPT_OK;
    return qo_warn_of_file(
        of, "ffmpeg itself counted %.0f frames, so some calls may have been joined wrongly. %s",
        in->frames, MEND);
}

static qosopt_status read_log(qo_reading *of) {
    static const char *const names[] = {"user", "sys", "real", "user + sys"};
    ffmpeg_log in = {.of = of};
    QO_TRY(check_settings(&in));
    QO_TRY(qo_read_each_line(of, read_line, &in));
    if (in.calls == 0)
        return refuse(&in, "this ffmpeg log times no `decode_video` call");
    if (in.pictures == 0)
        return refuse(&in, "it cannot be known which of ffmpeg's calls make a frame");
    if (!in.is_old && 2 * in.decoded < in.pictures)
        return refuse_version(
            of, "this log has no banner, and its calls are too short to have decoded anything");
    QO_TRY(end_run(&in));
    of->account = (qo_data_account){.names = {qo_quote(qo_span_of(names[in.clock]))},
                                    .unit = (double)QO_US,
                                    .unit_origin = QO_UNIT_OF_TOOL,
                                    .rows = in.calls,
                                    .ignored = of->table->line.number - in.calls};
    QO_TRY(explain(&in));
    return qo_check_time_name(of->file, qo_span_of(names[in.clock]), qo_reading_place(of),
                              of->warnings, of->error);
}

static bool matches(qo_span line) {
    call parsed;
    return qo_has_prefix(line, "ffmpeg version ") || parse_call(line, &parsed);
}

const qo_data_format qo_ffmpeg_format = {
    .name = "ffmpeg log", .matches_line = matches, .read = read_log};
