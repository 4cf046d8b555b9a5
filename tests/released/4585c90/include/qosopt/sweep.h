/* Optimising at every point of a grid. Each axis is a path of the scenario with its values. Points
 * count from 0, and the last axis changes fastest. Use a sweep from one thread at a time. */
#ifndef QOSOPT_SWEEP_H
#define QOSOPT_SWEEP_H

#include <qosopt/checksum.h>
#include <qosopt/output.h>

#define QOSOPT_SWEEP_MAX_POINTS 100000000

typedef struct qosopt_sweep qosopt_sweep;

/* `axes` holds "PATH=VALUES" strings and ends with NULL. When it is NULL or empty, the document's
 * `sweep` block gives the axes. Every point of a small grid is checked, and the edges of a large
 * one. The document may be edited or freed afterwards. */
QOSOPT_API qosopt_status qosopt_sweep_new(qosopt_context *context, const qosopt_document *document,
                                          const char *const *axes, qosopt_sweep **sweep);
QOSOPT_API void qosopt_sweep_free(qosopt_sweep *sweep);

QOSOPT_API size_t qosopt_sweep_point_count(const qosopt_sweep *sweep);
QOSOPT_API size_t qosopt_sweep_axis_count(const qosopt_sweep *sweep);

/* NULL and 0 past the last axis. */
QOSOPT_API const char *qosopt_sweep_path(const qosopt_sweep *sweep, size_t axis);
QOSOPT_API size_t qosopt_sweep_value_count(const qosopt_sweep *sweep, size_t axis);

/* Which of the axis's values the point has. */
QOSOPT_API size_t qosopt_sweep_index(const qosopt_sweep *sweep, size_t point, size_t axis);

/* A value as qosopt_document_set takes it, such as "82.5%"; empty where there is none. Returns its
 * whole length, as snprintf does. */
QOSOPT_API size_t qosopt_sweep_value(const qosopt_sweep *sweep, size_t axis, size_t index,
                                     char *buffer, size_t size);

/* The same for plotting: times in nanoseconds, percentages as fractions, and NaN for a word. */
QOSOPT_API double qosopt_sweep_number(const qosopt_sweep *sweep, size_t axis, size_t index);

/* The data files that the points read. The list lives as long as the sweep. */
QOSOPT_API const qosopt_files *qosopt_sweep_files(const qosopt_sweep *sweep);

/* Makes this part `shard`, from 1, of `shards` runs of neighbouring points. What is rendered then
 * also says which part of which sweep it is, so this reads the data files for their checksums. */
QOSOPT_API qosopt_status qosopt_sweep_set_shard(qosopt_context *context, qosopt_sweep *sweep,
                                                size_t shard, size_t shards);

/* The shard's first point, and the one after its last. Without a shard, these span the grid. */
QOSOPT_API size_t qosopt_sweep_first(const qosopt_sweep *sweep);
QOSOPT_API size_t qosopt_sweep_end(const qosopt_sweep *sweep);

/* Returns false to stop. The result is freed afterwards. It is what qosopt_optimise gives, without
 * max-min's relaxation and price. */
typedef bool (*qosopt_sweep_visitor)(void *data, size_t point, const qosopt_result *result);

/* Optimises the points from `first` up to `end` on all of the context's threads. Any of them may
 * call `visit`, but in order and one at a time. The visitor may render with this context, and must
 * not compute with it. A point that fails ends the run once all before it were visited. */
QOSOPT_API qosopt_status qosopt_sweep_run(qosopt_context *context, qosopt_sweep *sweep,
                                          size_t first, size_t end, qosopt_sweep_visitor visit,
                                          void *data);

/* The header and each row are one line in every format, and the footer is one or none. Release
 * `*text` with qosopt_text_free. With a NULL result, the row stops after the point's values. */
QOSOPT_API qosopt_status qosopt_sweep_render_header(qosopt_context *context,
                                                    const qosopt_sweep *sweep, qosopt_format format,
                                                    char **text);
QOSOPT_API qosopt_status qosopt_sweep_render_row(qosopt_context *context, const qosopt_sweep *sweep,
                                                 qosopt_format format, size_t point,
                                                 const qosopt_result *result, char **text);
QOSOPT_API qosopt_status qosopt_sweep_render_footer(qosopt_context *context,
                                                    const qosopt_sweep *sweep, qosopt_format format,
                                                    char **text);

/* A SHA-256 of all that decides the rows in this format: the document's values, the
 * data files' contents and the axes. Every shard has the same. Bad input when a data file is a
 * pipe, which cannot be read again. */
QOSOPT_API qosopt_status qosopt_sweep_fingerprint(qosopt_context *context, qosopt_sweep *sweep,
                                                  qosopt_format format,
                                                  char fingerprint[QOSOPT_CHECKSUM_SIZE]);

/* Where the rows of a sweep are written. A regular file is locked meanwhile, and gets a hidden note
 * beside it that says which sweep it holds and whether that was finished. */
typedef struct qosopt_sweep_output qosopt_sweep_output;

/* Nothing is opened until it is written to. The descriptor stays the caller's, and `name` stands
 * for it in messages. Both copy their text, and give NULL when out of memory. */
QOSOPT_API qosopt_sweep_output *qosopt_sweep_output_new(const char *path);
QOSOPT_API qosopt_sweep_output *qosopt_sweep_output_for(int descriptor, const char *name);
QOSOPT_API void qosopt_sweep_output_free(qosopt_sweep_output *output);

/* Later releases may add events. */
typedef enum qosopt_sweep_event {
    QOSOPT_SWEEP_NOTE = 0,     /* `note` is a sentence for the user */
    QOSOPT_SWEEP_CHECKING = 1, /* `count` stored rows are about to be computed again */
    QOSOPT_SWEEP_CHECKED = 2,  /* one of them has been; `count` is its point */
    QOSOPT_SWEEP_STARTING = 3, /* rows are about to be written, from the point `count` on */
    QOSOPT_SWEEP_ROW_DUE = 4,  /* the row of the point `count`, with its `result`, is about to be */
    QOSOPT_SWEEP_ROW_DONE = 5  /* and has been */
} qosopt_sweep_event;

/* Called from any of the context's threads, one at a time. `result` and `note` are NULL where they
 * do not apply. Returning false after a row stops the sweep, and leaves the file to be resumed.
 * Unless the format is JSON, a trace's miss probability as independent jobs may be a close upper
 * bound where the recorded order is the worse, and a freeze is known only if its task asks for it.
 */
typedef bool (*qosopt_sweep_listener)(void *data, qosopt_sweep_event event, size_t count,
                                      const qosopt_result *result, const char *note);
QOSOPT_API void qosopt_sweep_output_listen(qosopt_sweep_output *output,
                                           qosopt_sweep_listener listener, void *data);

/* Runs the sweep, or its shard, and writes each row as soon as it is due. Bad input when the file
 * holds an unfinished sweep. */
QOSOPT_API qosopt_status qosopt_sweep_write(qosopt_context *context, qosopt_sweep *sweep,
                                            qosopt_format format,
                                            const qosopt_sweep_output *output);

/* The same, but keeps the rows that the file already has. Bad input, with the file unchanged, when
 * they are from another sweep or it is not a regular file. */
QOSOPT_API qosopt_status qosopt_sweep_resume(qosopt_context *context, qosopt_sweep *sweep,
                                             qosopt_format format,
                                             const qosopt_sweep_output *output);

/* The files of all the shards of one sweep. */
typedef struct qosopt_shards qosopt_shards;

/* `paths` is in any order, and ends with NULL. Bad input when a shard is missing, repeated,
 * unfinished or from another sweep. */
QOSOPT_API qosopt_status qosopt_shards_read(qosopt_context *context, const char *const *paths,
                                            qosopt_shards **shards);
QOSOPT_API qosopt_format qosopt_shards_format(const qosopt_shards *shards);
QOSOPT_API void qosopt_shards_free(qosopt_shards *shards);

/* Writes what one run of the whole sweep would have. */
QOSOPT_API qosopt_status qosopt_shards_merge(qosopt_context *context, const qosopt_shards *shards,
                                             const qosopt_sweep_output *output);

#endif
