/* A line is a call. ffmpeg 5.1 calls the decoder once for each packet, and once more, in vain, if
 * a picture came out; it then encodes that picture. So n calls before an `encode_video` line are
 * n - 1 packets, and a lone call fetches a delayed picture after the last packet. */
#include "input/data/ffmpeg.h"

#include "base/units.h"
#include "input/data/reader.h"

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

static const char MEND[] = "Keep the whole output of "
                           "`ffmpeg -benchmark_all -threads 1 -i CLIP -an -f null -`, "
                           "or use `qosopt profile`.";

typedef struct call {
    double clocks[CLOCKS]; /* in microseconds */
    qo_span what, stream;
} call;

typedef struct reading {
    qo_data_table *table;
    qo_job_list *jobs;
    int clock;
    qo_excerpt stream;
    double run[FIRST_RUN]; /* the calls since the last picture */
    size_t run_length;
    size_t calls;
    bool has_picture;
    double frames; /* as ffmpeg counts them, or 0 */
    qo_error *error;
} reading;

static const char *after(qo_span text, const char *word) {
    const char *const found = memmem(text.start, qo_span_length(text), word, strlen(word));
    return found ? found + strlen(word) : NULL;
}

/* "bench: 608 user 116 sys 724 real decode_video 0.0", perhaps after a line of progress. */
static bool parse_call(qo_span line, call *parsed) {
    qo_row row;
    line.start = after(line, "bench:");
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

bool qo_is_ffmpeg_log(const qo_data_table *table) {
    call parsed;
    for (size_t i = 0; i < table->sample.count; i++) {
        const qo_span text = table->sample.lines[i].text;
        if (qo_has_prefix(text, "ffmpeg version ") || parse_call(text, &parsed))
            return true;
    }
    return false;
}

static qosopt_status refuse(const reading *in, const char *fault) {
    const qo_place place = {in->table->request.file.path, in->table->line.number, 1};
    return qo_bad_input(in->error, place, "%s\n  %s", fault, MEND);
}

static qosopt_status end_run(reading *in) {
    qo_job_list *const jobs = in->jobs;
    const size_t length = in->run_length;
    in->run_length = 0;
    if (length == 1 && jobs->count > 0)
        jobs->times[jobs->count - 1] += in->run[0];
    for (size_t i = 0; i + 1 < length; i++)
        QO_TRY(qo_job_list_add(jobs, in->run[i] + (i + 2 == length ? in->run[i + 1] : 0),
                               in->table->request.file.path, in->error));
    return QOSOPT_OK;
}

static qosopt_status add_call(reading *in, const call *made) {
    const qo_excerpt stream = qo_quote(made->stream);
    if (in->calls++ == 0)
        in->stream = stream;
    if (strcmp(stream.text, in->stream.text) != 0)
        return refuse(in, "ffmpeg decoded more than one video stream");
    if (in->run_length == (in->has_picture ? LATER_RUN : FIRST_RUN))
        return refuse(in, "it cannot be known which of these calls make a frame, as no "
                          "`encode_video` line separates them");
    const double time = (double)QO_US * (in->clock == CPU ? made->clocks[USER] + made->clocks[SYS]
                                                          : made->clocks[in->clock]);
    if (time < 0 || time > (double)QO_MAX_TIME / FIRST_RUN)
        return refuse(in, "this call's time is negative or far too long");
    in->run[in->run_length++] = time;
    return QOSOPT_OK;
}

static qosopt_status read_line(reading *in, qo_span line) {
    qo_decimal frames;
    if (qo_has_prefix(line, "frame=") &&
        qo_decimal_scan(qo_trim((qo_span){after(line, "="), line.end}), '.', &frames))
        in->frames = frames.value;
    call made;
    if (!parse_call(line, &made))
        return after(line, "decode_video") ? refuse(in, "this line of ffmpeg's is damaged")
                                           : QOSOPT_OK;
    if (qo_same_name(made.what, "decode_video"))
        return add_call(in, &made);
    if (!qo_same_name(made.what, "encode_video"))
        return QOSOPT_OK;
    in->has_picture = true;
    return end_run(in);
}

static qosopt_status check_settings(reading *in) {
    const qo_data_file *const file = &in->table->request.file;
    in->clock =
        file->columns[0] ? qo_word_index(qo_span_of(file->columns[0]), "user sys real cpu") : CPU;
    if (in->clock < 0)
        return qo_bad_input(in->error, qo_file_place(file, file->columns_at),
                            "an ffmpeg log has no column `%s`\n"
                            "  Use `cpu`, which is the default and adds user and sys, or `user`, "
                            "`sys` or `real`.",
                            qo_quote(qo_span_of(file->columns[0])).text);
    if (file->unit != 0 && file->unit != (double)QO_US)
        return qo_bad_input(in->error, qo_file_place(file, file->unit_at),
                            "ffmpeg's times are in microseconds\n  Remove %s.",
                            qo_file_setting(file, "unit", NULL).text);
    return QOSOPT_OK;
}

static qosopt_status explain(const reading *in, qo_notes *warnings) {
    const qo_place place = {.file = in->table->request.file.path};
    const size_t jobs = in->jobs->count + in->jobs->skipped;
    QO_TRY(qo_warn_at(warnings, in->error, place,
                      "ffmpeg's %zu decoder calls were joined into %zu frames. Their times hold "
                      "only if it ran with `-threads 1` before `-i`, which the log does not show.",
                      in->calls, jobs));
    if (in->frames == 0 || in->frames == (double)jobs)
        return QOSOPT_OK;
    return qo_warn_at(warnings, in->error, place,
                      "ffmpeg itself counted %.0f frames, so some calls may have been joined "
                      "wrongly. %s",
                      in->frames, MEND);
}

qosopt_status qo_read_ffmpeg_log(qo_data_table *table, qo_job_list *jobs, qo_data_account *account,
                                 qo_notes *warnings, qo_error *error) {
    static const char *const names[] = {"user", "sys", "real", "user + sys"};
    reading in = {.table = table, .jobs = jobs, .error = error};
    QO_TRY(check_settings(&in));
    do {
        QO_TRY(qo_data_table_next_line(table, error));
        if (table->line.text.start)
            QO_TRY(read_line(&in, table->line.text));
    } while (table->line.text.start);
    if (in.calls == 0)
        return refuse(&in, "this ffmpeg log times no `decode_video` call");
    QO_TRY(end_run(&in));
    if (!in.has_picture || jobs->count + jobs->skipped == 0)
        return refuse(&in, "it cannot be known which of ffmpeg's calls make a frame");
    *account = (qo_data_account){.tool = "ffmpeg",
                                 .encoding = qo_lines_encoding(table->lines),
                                 .names = {qo_quote(qo_span_of(names[in.clock]))},
                                 .unit = (double)QO_US,
                                 .unit_origin = QO_UNIT_OF_TOOL,
                                 .rows = in.calls,
                                 .ignored = table->line.number - in.calls};
    return explain(&in, warnings);
}
