/* Joins the shards of a sweep. Each says in its first line which part of which sweep it is, and
 * all are checked before anything is written. */
#include "destination.h"
#include "messages.h"
#include "sweep_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct shard {
    const char *path;
    qosopt_format format;
    size_t number, shards, points;
    char fingerprint[QOSOPT_CHECKSUM_SIZE];
} shard;

/* One pass over a shard, which copies it unless `out` is NULL. */
typedef struct pass {
    shard *part;
    const qo_sweep_file *out;
    FILE *stream;
    char *line;
    size_t room, length;
} pass;

static const char JSON_LABEL[] = ", \"part\": \"";
static const char JSON_POINTS[] = ", \"points\": [\n";
static const char JSON_FOOTER[] = "]}\n";

/* False at the end, and for a torn line. */
static bool read_line(pass *in) {
    const ssize_t length = getline(&in->line, &in->room, in->stream);
    in->length = length > 0 ? (size_t)length : 0;
    return length > 0 && strlen(in->line) == in->length && in->line[length - 1] == '\n';
}

/* Writes the first bytes of the line, then `end`, which fits where the rest and its NUL were. */
static qo_exit put(pass *in, size_t kept, const char *end) {
    if (!in->out)
        return QO_EXIT_DONE;
    for (; *end; end++)
        in->line[kept++] = *end;
    return qo_sweep_file_write(in->out, in->line, kept);
}

static bool take_word(char **at, const char *word) {
    const bool found = strncmp(*at, word, strlen(word)) == 0;
    *at += found ? strlen(word) : 0;
    return found;
}

static bool take_number(char **at, size_t *number, const char *then) {
    *number = strtoul(*at, at, 10);
    return *number >= 1 && *number <= QOSOPT_SWEEP_MAX_POINTS && take_word(at, then);
}

/* Returns how much of the header comes before the label, or 0 if there is none. */
static size_t read_label(char *line, shard *part) {
    char *label = NULL;
    for (char *found = line; (found = strstr(found + 1, "shard "));)
        label = found;
    char *at = label;
    if (!label || !take_word(&at, "shard ") || !take_number(&at, &part->number, "/") ||
        !take_number(&at, &part->shards, " of ") ||
        !take_number(&at, &part->points, " points in sweep ") || part->number > part->shards ||
        strspn(at, "0123456789abcdef") != QOSOPT_CHECKSUM_SIZE - 1)
        return 0;
    snprintf(part->fingerprint, sizeof part->fingerprint, "%s", at);
    at += QOSOPT_CHECKSUM_SIZE - 1;
    const bool is_json = take_word(&at, "\"");
    part->format = is_json            ? QOSOPT_FORMAT_JSON
                   : label[-1] == ',' ? QOSOPT_FORMAT_CSV
                                      : QOSOPT_FORMAT_TABLE;
    const size_t joint = is_json ? strlen(JSON_LABEL) : label[-1] == ',' ? 1 : 2;
    const size_t before = (size_t)(label - line);
    return before > joint && strcmp(at, is_json ? JSON_POINTS : "\n") == 0 ? before - joint : 0;
}

static qo_exit unfinished(const pass *in, size_t rows, size_t wanted) {
    if (ferror(in->stream))
        return qo_system_error("read", in->part->path);
    return qo_refuse_file(in->part->path,
                          "shard %zu/%zu is unfinished: it has %zu of its %zu rows\n"
                          "  Run that shard again with --resume.",
                          in->part->number, in->part->shards, rows, wanted);
}

static qo_exit changed(const pass *in, size_t line) {
    return qo_refuse_file(in->part->path,
                          "line %zu is not what the shard wrote\n"
                          "  Merge the file as it was written, or run that shard again.",
                          line);
}

/* How much of the row a whole sweep would have before its ending; 0 if it is not this point's. */
static size_t row_length(const pass *in, size_t point, bool last) {
    char mark[40];
    if (in->part->format == QOSOPT_FORMAT_TABLE)
        return in->length - 1;
    if (in->part->format == QOSOPT_FORMAT_JSON) {
        const size_t length = (size_t)snprintf(mark, sizeof mark, "{\"point\": %zu,", point + 1);
        return strncmp(in->line, mark, length) == 0 ? in->length - (last ? 1 : 2) : 0;
    }
    const size_t length = (size_t)snprintf(mark, sizeof mark, ",%zu\n", point + 1);
    return in->length > length && strcmp(in->line + in->length - length, mark) == 0
               ? in->length - length
               : 0;
}

static qo_exit pass_rows(pass *in) {
    const shard *const part = in->part;
    const bool is_json = part->format == QOSOPT_FORMAT_JSON;
    const size_t first = (size_t)((uint64_t)part->points * (part->number - 1) / part->shards);
    const size_t end = (size_t)((uint64_t)part->points * part->number / part->shards);
    for (size_t point = first; point < end; point++) {
        if (!read_line(in))
            return unfinished(in, point - first, end - first);
        const size_t length = row_length(in, point, point + 1 == end);
        if (length == 0)
            return changed(in, point - first + 2);
        const qo_exit code = put(in, length, is_json && point + 1 < part->points ? ",\n" : "\n");
        if (code != QO_EXIT_DONE)
            return code;
    }
    if (is_json && !read_line(in))
        return unfinished(in, end - first, end - first);
    if ((is_json && strcmp(in->line, JSON_FOOTER) != 0) || getc(in->stream) != EOF)
        return changed(in, end - first + 2);
    return put(in, 0, is_json && part->number == part->shards ? JSON_FOOTER : "");
}

static qo_exit pass_header(pass *in) {
    shard *const part = in->part;
    struct stat file;
    if (fstat(fileno(in->stream), &file) != 0 || !S_ISREG(file.st_mode))
        return qo_refuse_file(part->path, "this is not a regular file\n"
                                          "  Name the files that the shards wrote.");
    if (!read_line(in))
        return qo_refuse_file(part->path,
                              "this has no whole line, so it is unfinished or no shard\n"
                              "  Run that shard again with --resume.");
    const size_t kept = read_label(in->line, part);
    if (kept == 0)
        return qo_refuse_file(part->path,
                              "this is not a shard, or an editor has saved it since\n"
                              "  Name only files as 'qosopt sweep --shard K/N' wrote them.");
    return part->number == 1
               ? put(in, kept, part->format == QOSOPT_FORMAT_JSON ? JSON_POINTS : "\n")
               : QO_EXIT_DONE;
}

static qo_exit pass_over(shard *part, const qo_sweep_file *out) {
    pass in = {.part = part, .out = out, .stream = fopen(part->path, "re")};
    if (!in.stream)
        return qo_refuse_file(part->path, "cannot read this shard: %s\n  Check its name.",
                              strerror(errno));
    qo_exit code = pass_header(&in);
    if (code == QO_EXIT_DONE && part->shards > 0)
        code = pass_rows(&in);
    fclose(in.stream);
    free(in.line);
    return code;
}

static int by_number(const void *a, const void *b) {
    const size_t left = ((const shard *)a)->number;
    const size_t right = ((const shard *)b)->number;
    return (left > right) - (left < right);
}

static qo_exit check_alike(const shard *parts, size_t count) {
    for (const shard *part = parts + 1; part < parts + count; part++) {
        if (strcmp(part->fingerprint, parts->fingerprint) != 0 || part->points != parts->points)
            return qo_refuse_file(part->path,
                                  "this is from another sweep than %s\n  All shards need the same "
                                  "scenario, data files, options, format and release.",
                                  parts->path);
        if (part->shards != parts->shards)
            return qo_refuse_file(part->path,
                                  "this is one of %zu shards, and %s is one of %zu\n"
                                  "  Give every shard the same N in --shard K/N.",
                                  part->shards, parts->path, parts->shards);
    }
    return QO_EXIT_DONE;
}

/* The shards are in order. Those missing are listed as sbatch --array takes them. */
static qo_exit check_complete(const shard *parts, size_t count) {
    char missing[1000] = "";
    size_t used = 0;
    for (size_t i = 0; i <= count; i++) {
        const size_t from = i > 0 ? parts[i - 1].number + 1 : 1;
        const size_t next = i < count ? parts[i].number : parts->shards + 1;
        if (next < from)
            return qo_refuse_file(parts[i].path,
                                  "shard %zu/%zu is given twice, also as %s\n  Name it once.", next,
                                  parts->shards, parts[i - 1].path);
        if (next > from && used < sizeof missing)
            used += (size_t)snprintf(missing + used, sizeof missing - used,
                                     next - from > 1 ? "%s%zu-%zu" : "%s%zu", used ? "," : "", from,
                                     next - 1);
    }
    return used == 0 ? QO_EXIT_DONE
                     : qo_refuse_file("qosopt",
                                      "of %zu shards, these are missing: %s%s\n"
                                      "  Run them, and name every shard's file.",
                                      parts->shards, missing, used < sizeof missing ? "" : "...");
}

static qo_exit check_shards(shard *parts, size_t count) {
    qo_exit code = QO_EXIT_DONE;
    for (size_t i = 0; i < count; i++) {
        const qo_exit own = pass_over(&parts[i], NULL);
        code = code == QO_EXIT_DONE ? own : code;
    }
    if (code == QO_EXIT_DONE)
        code = check_alike(parts, count);
    qsort(parts, count, sizeof *parts, by_number);
    return code == QO_EXIT_DONE ? check_complete(parts, count) : code;
}

static qo_exit check_extension(const qo_call *call, qosopt_format held) {
    static const char *const names[] = {[QOSOPT_FORMAT_TABLE] = "a table",
                                        [QOSOPT_FORMAT_JSON] = "JSON",
                                        [QOSOPT_FORMAT_CSV] = "CSV"};
    qosopt_format named = QOSOPT_FORMAT_TABLE;
    const qo_exit code = qo_choose_format(call, &named);
    if (code != QO_EXIT_DONE || named == QOSOPT_FORMAT_TABLE || named == held)
        return code;
    return qo_refuse_file(
        qo_output_path(call),
        "this name promises %s, but the shards hold %s, and merge does not convert\n"
        "  Name another file, or run the shards with that format.",
        names[named], names[held]);
}

static qo_exit write_merged(const qo_call *call, shard *parts, size_t count) {
    qo_sweep_file out;
    qo_exit code = qo_sweep_file_open(call, &out);
    qo_sweep_file_identify(&out, parts->fingerprint, 0, 0);
    if (code == QO_EXIT_DONE && out.unfinished && strcmp(out.noted, out.identity) != 0)
        code = qo_refuse_file(out.name, "this holds another sweep, which is unfinished\n"
                                        "  Name another file, or delete it.");
    if (code == QO_EXIT_DONE)
        code = qo_sweep_file_begin(&out, 0);
    for (size_t i = 0; i < count && code == QO_EXIT_DONE; i++)
        code = pass_over(&parts[i], &out);
    if (code == QO_EXIT_DONE)
        code = qo_sweep_file_finish(&out);
    qo_sweep_file_close(&out);
    return code;
}

static qo_exit run(const qo_call *call) {
    shard *const parts = calloc(call->argument_count, sizeof *parts);
    if (!parts)
        return qo_out_of_memory();
    size_t count = 0;
    for (size_t i = 0; i < call->argument_count; i++)
        if (!call->arguments[i].option)
            parts[count++].path = call->arguments[i].value;
    qo_exit code = check_shards(parts, count);
    if (code == QO_EXIT_DONE)
        code = check_extension(call, parts->format);
    if (code == QO_EXIT_DONE)
        code = write_merged(call, parts, count);
    free(parts);
    return code;
}

static const qo_option *const OPTIONS[] = {&qo_option_output, &qo_option_jobs, &qo_option_stats,
                                           &qo_option_quiet, NULL};

const qo_command qo_command_merge = {
    .name = "merge",
    .operand = "SHARD",
    .many_operands = true,
    .summary = "Join the shards of a sweep",
    .description =
        "Joins the files of 'qosopt sweep --shard K/N', named in any order, into what one\n"
        "run would have written, in the same format. Nothing is written if a shard is\n"
        "missing, repeated, unfinished or from another sweep.\n"
        "\n"
        "Example:\n"
        "  qosopt merge part-*.csv -o all.csv\n",
    .options = OPTIONS,
    .run = run,
};
