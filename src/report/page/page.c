#include "report/page/page.h"

#include "report/page/html.h"

#include <string.h>

void qo_page_begin(qo_text *page, const char *kind, const char *name,
                   const qosopt_report *sources) {
    const char *title = name;
    if (!*title && sources->word_count > 0 && strcmp(sources->words[0], "-") != 0)
        title = basename(sources->words[0]);
    title = *title ? title : "Unnamed scenario";
    qo_text_puts(page,
                 "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                 "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                 "style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'\">\n"
                 "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    qo_html_element(page, "title", "%s: %s", title, kind);
    qo_write_style(page);
    qo_text_puts(page, "</head>\n<body>\n<main>\n<section id=\"verdict\">\n");
    qo_html_element(page, "p class=kind", "%s", kind);
    qo_html_element(page, "h1", "%s", title);
}

void qo_page_verdict(qo_text *page, qo_tone tone, const char *headline) {
    static const char *const classes[] = {"good", "mixed", "bad"};
    static const char *const signs[] = {"M7 12.5l3.5 3.5 6.5-8", "M12 6.5v7M12 17.4v.1",
                                        "M8 8l8 8M16 8l-8 8"};
    qo_text_printf(page,
                   "<div class=\"verdict %s\"><svg viewBox=\"0 0 24 24\" aria-hidden=\"true\">"
                   "<circle cx=\"12\" cy=\"12\" r=\"12\"/><path d=\"%s\"/></svg>\n",
                   classes[tone], signs[tone]);
    qo_html_element(page, "p class=headline", "%s", headline);
}

static void write_word(qo_text *page, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=%.,:/@";
    if (*word && !word[strspn(word, plain)]) {
        qo_html_say(page, " %s", word);
        return;
    }
    qo_html_say(page, " '");
    while (*word) {
        const size_t length = strcspn(word, "'");
        qo_html_say(page, "%.*s%s", (int)length, word, word[length] ? "'\\''" : "");
        word += length + (word[length] != '\0');
    }
    qo_html_say(page, "'");
}

void qo_page_command(qo_text *page, const qosopt_report *sources, const char *command,
                     const char *rest) {
    qo_text_printf(page, "<code>qosopt %s%s", command, sources->word_count ? "" : " SCENARIO");
    for (size_t i = 0; i < sources->word_count; i++)
        write_word(page, sources->words[i]);
    qo_text_printf(page, "%s%s</code>", *rest ? " " : "", rest);
}

static void write_platforms(qo_text *page, const bool used[QO_PLATFORMS]) {
    for (size_t i = 0; i < QO_PLATFORMS; i++) {
        const qo_platform *const platform = qo_platforms[i];
        if (!used[i])
            continue;
        qo_html_lead(page, "Under %s, they also rest on these.", platform->mechanism);
        qo_html_list(
            page, (const char *const[]){platform->task_assumption, platform->supply_assumption}, 2);
    }
}

void qo_page_assumptions(qo_text *page, const bool used[QO_PLATFORMS], const qo_notes *warnings) {
    static const char *const assumptions[] = {
        "Each job takes the CPU time that the scenario gives, and that time includes cache misses, "
        "interrupts and context switches. Times measured on another machine, or at another clock "
        "speed, do not carry over.",
        "A late job still runs to its end, and delays the jobs behind it.",
        "Unless a trace or a model gives their order, each job's time is independent of the last. "
        "Slow jobs that come in bursts cause far more misses than the same jobs in a random order.",
        "Probabilities are long-run averages, so misses may come in clusters. The freeze, where it "
        "is shown, says how long a cluster lasts.",
        "Figures are rounded toward safety: on-time rates, quality and headroom are rounded down, "
        "and miss rates and loads up. A line in a plot only joins the points that were computed."};
    qo_html_section(page, "assumptions", "Assumptions and warnings");
    qo_html_box(page, "warnings", "Warnings", warnings);
    qo_html_lead(page, "%sThe figures rest on these assumptions.",
                 warnings->count > 0 ? "" : "The analysis raised no warnings. ");
    qo_html_list(page, assumptions, QO_COUNT_OF(assumptions));
    write_platforms(page, used);
}

void qo_page_signing(qo_text *page) {
    qo_text_puts(page, "<div class=signing><small>Accepted by</small><small>Signature</small>"
                       "<small>Date</small></div>\n");
}

void qo_page_end(qo_text *page, const qosopt_report *sources, const char *command) {
    qo_html_section(page, "inputs", "Version and inputs");
    qo_html_lead(page, "Made by qosopt %s. This command gives the same figures:", qosopt_version());
    qo_page_command(page, sources, command, "");
    if (sources->input_count > 0) {
        qo_html_table table = {.stacked = true};
        for (size_t i = 0; i < sources->input_count; i++) {
            const qo_input_file *const file = &sources->inputs[i];
            qo_html_row(&table);
            qo_html_cell(&table, "<File", strcmp(file->path, "-") ? file->path : "standard input");
            qo_html_element(qo_html_open_cell(&table, "<SHA-256"), *file->checksum ? "samp" : "i",
                            "%s",
                            *file->checksum ? file->checksum : "none: it cannot be read again");
        }
        qo_html_table_end(&table, page);
    }
    qo_text_puts(page, "</section>\n</main>\n</body>\n</html>\n");
}
