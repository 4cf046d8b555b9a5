/* Joins the shards of a sweep. Each says in its first line which part of which sweep it is, and
 * all are checked before anything is written. */
#include "base/arena.h"
#include "base/cleanup.h"
#include "base/context.h"
#include "sweep/sweep_file.h"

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
    qo_error *error;
    FILE *stream;
    char *line;
    size_t room, length;
} pass;

/* False at the end, and for a torn line. */
static bool read_line(pass *in) {
    const ssize_t length = getline(&in->line, &in->room, in->stream);
    in->length = length > 0 ? (size_t)length : 0;
    return length > 0 && strlen(in->line) == in->length && in->line[length - 1] == '\n';
}

/* Writes the first bytes of the line, then `end`, which fits where the rest and its NUL were. */
static qosopt_status put(pass *in, size_t kept, const char *end) {
    if (!in->out)
        return QOSOPT_OK;
    for (; *end; end++)
        in->line[kept++] = *end;
    return qo_sweep_file_write(in->out, in->line, kept, in->error);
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
    qo_format(part->fingerprint, sizeof part->fingerprint, "%s", at);
    at += QOSOPT_CHECKSUM_SIZE - 1;
    const bool is_json = take_word(&at, "\"");
    part->format = is_json            ? QOSOPT_FORMAT_JSON
                   : label[-1] == ',' ? QOSOPT_FORMAT_CSV
                                      : QOSOPT_FORMAT_TABLE;
    const size_t joint = is_json ? strlen(QO_JSON_LABEL) : label[-1] == ',' ? 1 : 2;
    const size_t before = (size_t)(label - line);
    return before > joint && strcmp(at, is_json ? QO_JSON_POINTS : "\n") == 0 ? before - joint : 0;
}

static qosopt_status unfinished(const pass *in, size_t rows, size_t wanted) {
    if (ferror(in->stream))
        return qo_file_failure(in->error, "read", in->part->path);
    return qo_refuse_sweep_file(in->error, in->part->path,
                                "shard %zu/%zu is unfinished: it has %zu of its %zu rows\n"
                                "  Run that shard again with --resume.",
                                in->part->number, in->part->shards, rows, wanted);
}

static qosopt_status changed(const pass *in, size_t line) {
    return qo_refuse_sweep_file(in->error, in->part->path,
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
        const size_t length = qo_format(mark, sizeof mark, "{\"point\": %zu,", point + 1);
        return strncmp(in->line, mark, length) == 0 ? in->length - (last ? 1 : 2) : 0;
    }
    const size_t length = qo_format(mark, sizeof mark, ",%zu\n", point + 1);
    return in->length > length && strcmp(in->line + in->length - length, mark) == 0
               ? in->length - length
               : 0;
}

static qosopt_status pass_rows(pass *in) {
    const shard *const part = in->part;
    const bool is_json = part->format == QOSOPT_FORMAT_JSON;
    const size_t first = qo_points_in_shards(part->points, part->number - 1, part->shards);
    const size_t end = qo_points_in_shards(part->points, part->number, part->shards);
    for (size_t point = first; point < end; point++) {
        if (!read_line(in))
            return unfinished(in, point - first, end - first);
        const size_t length = row_length(in, point, point + 1 == end);
        if (length == 0)
            return changed(in, point - first + 2);
        QO_TRY(put(in, length, is_json && point + 1 < part->points ? ",\n" : "\n"));
    }
    if (is_json && !read_line(in))
        return unfinished(in, end - first, end - first);
    if ((is_json && strcmp(in->line, QO_JSON_FOOTER) != 0) || getc(in->stream) != EOF)
        return changed(in, end - first + 2);
    return put(in, 0, is_json && part->number == part->shards ? QO_JSON_FOOTER : "");
}

static qosopt_status pass_header(pass *in) {
    shard *const part = in->part;
    struct stat file;
    if (fstat(fileno(in->stream), &file) != 0 || !S_ISREG(file.st_mode))
        return qo_refuse_sweep_file(in->error, part->path,
                                    "this is not a regular file\n"
                                    "  Name the files that the shards wrote.");
    if (!read_line(in))
        return qo_refuse_sweep_file(
            in->error, part->path,
            "this file has no complete line, so it is unfinished or is not a shard\n"
            "  Run that shard again with --resume.");
    const size_t kept = read_label(in->line, part);
    if (kept == 0)
        return qo_refuse_sweep_file(in->error, part->path,
                                    "this is not a shard, or an editor has saved it since\n"
                                    "  Name only files as 'qosopt sweep --shard K/N' wrote them.");
    return part->number == 1
               ? put(in, kept, part->format == QOSOPT_FORMAT_JSON ? QO_JSON_POINTS : "\n")
               : QOSOPT_OK;
}

static qosopt_status pass_over(shard *part, const qo_sweep_file *out, qo_error *error) {
    pass in = {.part = part, .out = out, .error = error, .stream = fopen(part->path, "re")};
    if (!in.stream)
        return qo_refuse_sweep_file(error, part->path,
                                    "cannot read this shard: %s\n  Check its name.",
                                    strerrordesc_np(errno));
    qosopt_status status = pass_header(&in);
    if (status == QOSOPT_OK && part->shards > 0)
        status = pass_rows(&in);
    fclose(in.stream);
    free(in.line);
    return status;
}

static int by_number(const void *a, const void *b) {
    const size_t left = ((const shard *)a)->number;
    const size_t right = ((const shard *)b)->number;
    return (left > right) - (left < right);
}

static qosopt_status check_alike(const shard *parts, size_t count, qo_error *error) {
    for (const shard *part = parts + 1; part < parts + count; part++) {
        if (strcmp(part->fingerprint, parts->fingerprint) != 0 || part->points != parts->points)
            return qo_refuse_sweep_file(
                error, part->path,
                "this is from another sweep than %s\n  All shards need the same "
                "scenario, data files, options and format.",
                parts->path);
        if (part->shards != parts->shards)
            return qo_refuse_sweep_file(error, part->path,
                                        "this is one of %zu shards, and %s is one of %zu\n"
                                        "  Give every shard the same N in --shard K/N.",
                                        part->shards, parts->path, parts->shards);
    }
    return QOSOPT_OK;
}

/* The shards are in order. Those missing are listed as sbatch --array takes them. */
static qosopt_status check_complete(const shard *parts, size_t count, qo_error *error) {
    char missing[1000] = "";
    size_t used = 0;
    for (size_t i = 0; i <= count; i++) {
        const size_t from = i > 0 ? parts[i - 1].number + 1 : 1;
        const size_t next = i < count ? parts[i].number : parts->shards + 1;
        if (next < from)
            return qo_refuse_sweep_file(error, parts[i].path,
                                        "shard %zu/%zu is given twice, also as %s\n  Name it once.",
                                        next, parts->shards, parts[i - 1].path);
        if (next > from && used < sizeof missing)
            used +=
                qo_format(missing + used, sizeof missing - used,
                          next - from > 1 ? "%s%zu-%zu" : "%s%zu", used ? "," : "", from, next - 1);
    }
    return used == 0
               ? QOSOPT_OK
               : qo_refuse_sweep_file(error, "qosopt",
                                      "of %zu shards, these are missing: %s%s\n"
                                      "  Run them, and name every shard's file.",
                                      parts->shards, missing, used < sizeof missing ? "" : "...");
}

struct qosopt_shards {
    qo_arena arena;
    shard *parts;
    size_t count;
};

/* Names every shard that has a fault, as far as the message has room. */
static qosopt_status check_each(shard *parts, size_t count, qo_error *error) {
    qosopt_status status = QOSOPT_OK;
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        qo_error fault;
        const qosopt_status own = pass_over(&parts[i], NULL, &fault);
        if (own != QOSOPT_OK && used + strlen(fault.message) + 2 < sizeof error->message)
            used += qo_format(error->message + used, sizeof error->message - used, "%s%s",
                              used ? "\n" : "", fault.message);
        status = status == QOSOPT_OK ? own : status;
    }
    return status;
}

static qosopt_status read_shards(qosopt_shards *shards, const char *const *paths, qo_error *error) {
    while (paths[shards->count])
        shards->count++;
    if (shards->count == 0)
        return qo_bad_call(error, "there are no shards to merge");
    shards->parts = qo_arena_alloc(&shards->arena, shards->count, sizeof *shards->parts);
    for (size_t i = 0; i < shards->count; i++)
        if (!shards->parts || !(shards->parts[i].path = qo_arena_copy(&shards->arena, paths[i])))
            return qo_no_memory(error);
    QO_TRY(check_each(shards->parts, shards->count, error));
    QO_TRY(check_alike(shards->parts, shards->count, error));
    qsort(shards->parts, shards->count, sizeof *shards->parts, by_number);
    return check_complete(shards->parts, shards->count, error);
}

qosopt_status qosopt_shards_read(qosopt_context *context, const char *const *paths,
                                 qosopt_shards **shards) {
    *shards = calloc(1, sizeof **shards);
    const qosopt_status status =
        *shards ? read_shards(*shards, paths, &context->error) : qo_no_memory(&context->error);
    if (status != QOSOPT_OK) {
        qosopt_shards_free(*shards);
        *shards = NULL;
    }
    return status;
}

void qosopt_shards_free(qosopt_shards *shards) {
    if (shards)
        qo_arena_clear(&shards->arena);
    free(shards);
}

qosopt_format qosopt_shards_format(const qosopt_shards *shards) {
    return shards->parts->format;
}

qosopt_status qosopt_shards_merge(qosopt_context *context, const qosopt_shards *shards,
                                  const qosopt_sweep_output *output) {
    qo_error *const error = &context->error;
    QO_CLEARED_BY(qo_sweep_file_close) qo_sweep_file file = {0};
    QO_TRY(qo_sweep_file_open(&file, output, error));
    for (size_t i = 0; i < shards->count; i++)
        if (qo_sweep_file_is(&file, shards->parts[i].path))
            return qo_refuse_sweep_file(error, file.name,
                                        "this is one of the shards\n  Name another file.");
    qo_sweep_file_identify(&file, shards->parts->fingerprint, 0, 0);
    if (file.unfinished && strcmp(file.noted, file.identity) != 0)
        return qo_refuse_sweep_file(error, file.name,
                                    "this holds another sweep, which is unfinished\n"
                                    "  Name another file, or delete it.");
    QO_TRY(qo_sweep_file_begin(&file, 0, error));
    for (size_t i = 0; i < shards->count; i++) {
        shard part = shards->parts[i];
        QO_TRY(pass_over(&part, &file, error));
    }
    return qo_sweep_file_finish(&file, error);
}
