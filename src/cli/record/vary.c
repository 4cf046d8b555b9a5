#include "cli/record/vary.h"

#include "base/text.h"
#include "cli/child.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const qo_option qo_option_vary = {"--vary", NULL, "NAME=VALUES",
                                  "Record a choice for each value, put in for {NAME}; repeatable"};
const qo_option qo_option_score = {"--score", NULL, "COMMAND",
                                   "A shell command whose last number is each choice's quality"};

enum {
    MOST_CHOICES = 256,
    LONGEST_VALUE = 100
};

static const char *keep(qo_grid_of_values *grid, qo_text *text) {
    const char *const kept =
        text->failed ? NULL : qo_arena_copy(&grid->arena, qo_text_string(text));
    qo_text_clear(text);
    return kept;
}

static qo_exit add_value(const qo_call *call, qo_grid_of_values *grid, qo_varied *to,
                         const char *value, size_t length) {
    qo_text text = {0};
    qo_text_append(&text, value, length);
    if (!(value = keep(grid, &text)))
        return qo_out_of_memory();
    if (length == 0 || length > LONGEST_VALUE)
        return qo_usage_error(call, "each value of %s needs 1 to %d letters", to->mark,
                              LONGEST_VALUE);
    for (const char *at = value; *at; at++)
        if (iscntrl((unsigned char)*at))
            return qo_usage_error(call,
                                  "a value of %s cannot name a choice, because it has a line "
                                  "break, a tab or a control character",
                                  to->mark);
    for (size_t i = 0; i < to->count; i++)
        if (strcmp(to->values[i], value) == 0)
            return qo_usage_error(call, "--vary gives %s the value '%s' twice", to->mark, value);
    if ((to->count + 1) * grid->combinations > MOST_CHOICES)
        return qo_usage_error(call, "--vary makes more than %d choices", MOST_CHOICES);
    to->values[to->count++] = value;
    return QO_EXIT_DONE;
}

/* False unless the text is first..last:step. */
static bool read_range(const char *text, double *first, double *last, double *step) {
    const char *const dots = strstr(text, "..");
    char *end = NULL;
    *first = strtod(text, &end);
    if (!dots || end == text || end < dots || end > dots + 1)
        return false;
    *last = strtod(dots + 2, &end);
    *step = *end == ':' ? strtod(end + 1, &end) : 1;
    return !*end && *step > 0 && *last >= *first;
}

static qo_exit read_values(const qo_call *call, qo_grid_of_values *grid, qo_varied *to,
                           const char *text) {
    double first = 0;
    double last = 0;
    double step = 0;
    if (read_range(text, &first, &last, &step)) {
        for (int i = 0; first + i * step <= last + step * 1e-9; i++) {
            char number[32];
            snprintf(number, sizeof number, "%.10g", first + i * step);
            QO_STEP(add_value(call, grid, to, number, strlen(number)));
        }
        return QO_EXIT_DONE;
    }
    for (const char *at = text;; at++) {
        const size_t length = strcspn(at, ",");
        QO_STEP(add_value(call, grid, to, at, length));
        if (!*(at += length))
            return QO_EXIT_DONE;
    }
}

static qo_exit read_one(const qo_call *call, qo_grid_of_values *grid, const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_' || text[length] == '-')
        length++;
    if (length == 0 || text[length] != '=' || (length == 1 && *text == 'n'))
        return qo_usage_error(call, "--vary needs NAME=VALUES, such as preset=veryfast,medium, "
                                    "and {n} is kept for a copy's number");
    if (grid->count == QO_MOST_VARIED)
        return qo_usage_error(call, "--vary can be given at most %d times", QO_MOST_VARIED);
    qo_text mark = {0};
    qo_text_printf(&mark, "{%.*s}", (int)length, text);
    qo_varied *const added = &grid->at[grid->count++];
    *added = (qo_varied){keep(grid, &mark),
                         qo_arena_alloc(&grid->arena, MOST_CHOICES, sizeof(char *)), 0};
    if (!added->mark || !added->values)
        return qo_out_of_memory();
    for (const qo_varied *at = grid->at; at < added; at++)
        if (strcmp(at->mark, added->mark) == 0)
            return qo_usage_error(call, "--vary names %s twice", added->mark);
    bool is_used = false;
    for (size_t i = 0; qo_operand(call, i); i++)
        is_used |= strstr(qo_operand(call, i), added->mark) != NULL;
    if (!is_used)
        return qo_usage_error(call, "the -- COMMAND has no %s for --vary to fill in", added->mark);
    QO_STEP(read_values(call, grid, added, text + length + 1));
    grid->combinations *= added->count;
    return QO_EXIT_DONE;
}

qo_exit qo_read_varied(const qo_call *call, qo_grid_of_values *grid) {
    grid->combinations = 1;
    for (const char **text = qo_all_values(call, &qo_option_vary); *text; text++)
        QO_STEP(read_one(call, grid, *text));
    if (grid->count == 0 && qo_value_of(call, &qo_option_score))
        return qo_usage_error(call, "--score goes with --vary");
    return QO_EXIT_DONE;
}

/* The last that is varied changes fastest. */
static const char *value_of(const qo_grid_of_values *grid, size_t index, size_t varied) {
    for (size_t i = grid->count - 1; i > varied; i--)
        index /= grid->at[i].count;
    return grid->at[varied].values[index % grid->at[varied].count];
}

/* What a shell is in the middle of at some point of a script. */
typedef struct nesting {
    char open[64]; /* quotes, backquotes and parentheses, after a 0 */
    size_t depth;
    bool is_escaped, is_after_dollar, is_in_name;
} nesting;

static void follow(nesting *shell, char letter) {
    const char inner = shell->open[shell->depth];
    const bool is_special = !shell->is_escaped && inner != '\'';
    const bool opens =
        letter == '"' || letter == '`' ||
        (inner == '"' ? letter == '(' && shell->is_after_dollar : letter == '(' || letter == '\'');
    if (!shell->is_escaped && letter == (inner == '(' ? ')' : inner))
        shell->depth--;
    else if (is_special && opens && shell->depth + 1 < sizeof shell->open)
        shell->open[++shell->depth] = letter;
    shell->is_escaped = is_special && letter == '\\';
    shell->is_after_dollar = is_special && letter == '$';
    shell->is_in_name = shell->is_after_dollar ||
                        (shell->is_in_name && (isalnum((unsigned char)letter) || letter == '_'));
}

/* A value that means nothing to a shell goes in as it is, and so also passes `sudo` or `docker
 * run`. Any other is a variable, quoted to be one word, and the script fails if that is lost. */
static void put_in_script(qo_text *script, const nesting *shell, const char *value, size_t varied) {
    bool is_plain = !shell->is_in_name;
    for (const char *at = value; *at; at++)
        is_plain &= isalnum((unsigned char)*at) || strchr("_-+.:/", *at);
    const char *const outside = shell->open[shell->depth] == '\'' ? "'" : "";
    const char *const around = shell->open[shell->depth] == '"' ? "" : "\"";
    if (is_plain)
        qo_text_puts(script, value);
    else
        qo_text_printf(script, "%s%s${QOSOPT_VALUE_%zu?}%s%s", outside, around, varied + 1, around,
                       outside);
}

/* In a script, `${NAME}` is the shell's own variable. */
static const char *fill_in(qo_grid_of_values *grid, size_t index, const char *text,
                           bool is_script) {
    qo_text made = {0};
    for (nesting shell = {0}; *text;) {
        size_t i = 0;
        while (i < grid->count && strncmp(text, grid->at[i].mark, strlen(grid->at[i].mark)) != 0)
            i++;
        if (i < grid->count && !shell.is_escaped && !shell.is_after_dollar) {
            if (is_script)
                put_in_script(&made, &shell, value_of(grid, index, i), i);
            else
                qo_text_puts(&made, value_of(grid, index, i));
            text += strlen(grid->at[i].mark);
            continue;
        }
        if (is_script)
            follow(&shell, *text);
        qo_text_append(&made, text++, 1);
    }
    return keep(grid, &made);
}

static bool is_shell(const char *path) {
    static const char *const shells[] = {"sh", "bash", "dash", "ash", "ksh", "zsh"};
    for (size_t i = 0; i < sizeof shells / sizeof *shells; i++)
        if (strcmp(basename(path), shells[i]) == 0)
            return true;
    return false;
}

/* Whether the word is the first after a shell's options, and `-c` is among those. */
static bool is_script(const qo_call *call, size_t word) {
    for (size_t shell = 0; shell < word; shell++) {
        bool has_c = false;
        size_t at = shell + 1;
        for (const char *flag;
             at < word && *(flag = qo_operand(call, at)) && strchr("-+", *flag);) {
            has_c |= flag[1] != '-' && strchr(flag, 'c');
            at += flag[1] != '-' && strpbrk(flag, "oO") ? 2 : 1; /* as in `-o pipefail` */
        }
        if (has_c && at == word && is_shell(qo_operand(call, shell)))
            return true;
    }
    return false;
}

/* The score is of the first copy's output. */
static const char *for_first_copy(qo_grid_of_values *grid, const char *script) {
    qo_text made = {0};
    for (const char *mark; (mark = strstr(script, "{n}")); script = mark + 3)
        qo_text_printf(&made, "%.*s%s", (int)(mark - script), script,
                       mark > script && mark[-1] == '$' ? "{n}" : "1");
    qo_text_puts(&made, script);
    return keep(grid, &made);
}

qo_exit qo_combine(const qo_call *call, qo_grid_of_values *grid, size_t index, const char *rate,
                   qo_combination *made) {
    const char *const score = qo_value_of(call, &qo_option_score);
    *made = (qo_combination){
        .command = qo_arena_alloc(&grid->arena, call->argument_count + 1, sizeof(char *)),
        .rate = rate ? fill_in(grid, index, rate, false) : NULL,
        .score = score ? fill_in(grid, index, score, true) : NULL};
    made->score = made->score ? for_first_copy(grid, made->score) : NULL;
    bool is_whole = made->command && !rate == !made->rate && !score == !made->score;
    for (size_t i = 0; is_whole && qo_operand(call, i); i++)
        is_whole =
            (made->command[i] = fill_in(grid, index, qo_operand(call, i), is_script(call, i)));
    qo_text name = {0};
    for (size_t i = 0; i < grid->count; i++) {
        char variable[40];
        snprintf(variable, sizeof variable, "QOSOPT_VALUE_%zu", i + 1);
        is_whole &= setenv(variable, value_of(grid, index, i), 1) == 0;
        qo_text_printf(&name, "%s%s", i ? "," : "", value_of(grid, index, i));
    }
    if (grid->count > 0)
        is_whole &= (made->name = keep(grid, &name)) != NULL;
    return is_whole ? QO_EXIT_DONE : qo_out_of_memory();
}

/* One that is a part of a word, as in "x264", does not count. "inf" and "nan" do. */
static double last_number(const char *text) {
    double found = NAN;
    for (const char *at = text; *at;) {
        char *end = NULL;
        const bool starts = !isspace((unsigned char)*at) &&
                            (at == text || !(isalnum((unsigned char)at[-1]) || at[-1] == '_'));
        const double number = starts ? strtod(at, &end) : 0;
        const bool counts =
            starts && end > at && (isfinite(number) || !isalpha((unsigned char)*end));
        found = counts ? number : found;
        at = counts ? end : at + 1;
    }
    return found;
}

qo_exit qo_score(const char *script, double *quality) {
    const qo_child_output output = qo_run_child((const char *const[]){"sh", "-c", script, NULL});
    *quality = output.succeeded ? last_number(output.end) : NAN;
    if (isfinite(*quality))
        return QO_EXIT_DONE;
    return qo_refuse_file(
        qo_option_score.name, "the command %s\n  Its last line is: %s",
        output.succeeded ? "did not end its output with a finite number" : "failed", output.line);
}
