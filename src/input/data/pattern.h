/* The row parser's fast path. Nearly every row of a long file is written like those before it, so a
 * row that was parsed leaves a pattern: its bytes, with a wildcard for each part whose value cannot
 * change how it is cut or whether it is kept. A line that matches needs no parsing. Matching knows
 * nothing of separators, quotes or summaries, and a miss costs only time. */
#ifndef QO_INPUT_DATA_PATTERN_H
#define QO_INPUT_DATA_PATTERN_H

#include "input/data/layout.h"

enum {
    QO_PATTERN_ROOM = 2 * QO_MAX_COLUMNS
};

typedef struct qo_pattern_step {
    uint8_t wildcard;
    char then; /* the byte that must follow; 0 in the last step */
} qo_pattern_step;

/* Start from {0}, which matches nothing. */
typedef struct qo_pattern {
    qo_pattern_step steps[QO_PATTERN_ROOM];
    char separator, mark;
} qo_pattern;

/* From a line that was cut into `row` and kept. Only bare numbers in the wanted cells leave one. */
void qo_pattern_learn(qo_pattern *pattern, const qo_layout *layout, qo_span line,
                      const qo_row *row);

/* Fills one cell for each role. A line end or a NUL must follow the line. */
bool qo_pattern_matches(const qo_pattern *pattern, qo_span line, qo_cell *cells);

/* Takes up to `room` matching lines off `text`, which a NUL follows, and returns how many. */
size_t qo_pattern_take_times(const qo_pattern *pattern, qo_span *text, double unit, double *times,
                             size_t room);

#endif
