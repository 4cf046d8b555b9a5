/* The files that every platform fills in: systemd units, and OCI configurations. */
#include "base/unicode.h"
#include "export/export.h"

#include <string.h>

/* The closing words keep a backslash in the name from joining the next line. */
static void write_description(qo_text *text, const char *name, const char *mechanism) {
    qo_text printable = {0};
    qo_text_printable(&printable, name, false);
    qo_text_puts(text, "Description=Task ");
    for (const char *at = qo_text_string(&printable); *at; at++)
        qo_text_append(text, *at == '%' ? "%%" : at, *at == '%' ? 2 : 1);
    qo_text_printf(text, " under %s\n", mechanism);
    qo_text_clear_part(&printable, text);
}

void qo_export_shell_word(qo_text *text, const char *word) {
    qo_text_puts(text, "'");
    for (; *word; word++)
        qo_text_append(text, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    qo_text_puts(text, "'");
}

void qo_export_yaml_word(qo_text *text, const char *word) {
    qo_text_puts(text, "'");
    for (; *word; word++)
        for (int left = strchr("'$", *word) ? 2 : 1; left > 0; left--)
            qo_text_append(text, word, 1);
    qo_text_puts(text, "'");
}

/* Quotes do not stop systemd from expanding the letters that are `doubled`. */
static void write_word(qo_text *text, const char *start, const char *word, const char *doubled) {
    qo_text_puts(text, start);
    for (; *word; word++) {
        const unsigned char byte = (unsigned char)*word;
        if (byte < ' ' || byte > '~')
            qo_text_printf(text, "\\x%02x", byte);
        else if (strchr(doubled, byte))
            qo_text_printf(text, "%c%c", byte, byte);
        else
            qo_text_printf(text, "%s%c", strchr("\"\\", byte) ? "\\" : "", byte);
    }
    qo_text_puts(text, "\"");
}

static void write_start(qo_text *text, const qo_exporter *exporter, const qo_unit_lines *lines,
                        const qo_export_item *item) {
    const qosopt_export *const bundle = exporter->bundle;
    if (bundle->command.count == 0)
        qo_text_printf(text,
                       "# Name the program with `systemctl edit qosopt-%s.service`:\n"
                       "#   [Service]\n"
                       "#   Environment=\"COMMAND=/usr/bin/program --option\"\n"
                       "ExecStartPre=sh -c 'test -n \"$$COMMAND\" || "
                       "{ echo \"Set COMMAND with: systemctl edit %%n\"; exit 1; }'\n",
                       item->id.text);
    lines->start(text, exporter, item);
    for (size_t i = 0; i < bundle->command.count; i++)
        write_word(text, " \"", bundle->command.at[i], "%$");
    qo_text_puts(text, bundle->command.count == 0 ? " $COMMAND\n" : "\n");
}

qosopt_status qo_export_units(const qo_exporter *exporter, const qo_unit_lines *lines) {
    const qosopt_scenario *const scenario = exporter->result->scenario;
    for (size_t i = 0; i < exporter->count; i++) {
        const qo_export_item *const item = &exporter->items[i];
        qo_text text = {0};
        qo_export_write_origin(exporter, &text);
        qo_text_puts(&text, "[Unit]\n");
        write_description(&text, item->reservation->name, scenario->platform->mechanism);
        qo_text_puts(&text, "\n[Service]\n");
        lines->settings(&text, exporter, item);
        if (item->reservation->task->choice) {
            write_word(&text, "Environment=\"" QO_CHOICE_VARIABLE "=",
                       item->reservation->task->choice, "%");
            qo_text_puts(&text, "\n");
        }
        write_start(&text, exporter, lines, item);
        qo_text_puts(&text, lines->after_start);
        qo_text_puts(&text, "Restart=on-failure\n"
                            "RestartSec=1\n"
                            "\n[Install]\n"
                            "WantedBy=multi-user.target\n");
        QO_TRY(qo_export_add_file(exporter, item->id.text, "service", &text));
    }
    if (exporter->bundle->command.count > 0)
        return QOSOPT_OK;
    return qo_export_warn(exporter,
                          "No command was given, so a unit starts only once an override sets "
                          "COMMAND. Its comments show how.");
}

void qo_oci_begin_cpu(qo_json *json) {
    qo_json_begin_object(json, "linux");
    qo_json_begin_object(json, "resources");
    qo_json_begin_object(json, "cpu");
}

void qo_oci_end_cpu(qo_json *json) {
    for (int depth = 0; depth < 3; depth++)
        qo_json_end_object(json);
}

/* As of OCI runtime-spec 1.1. */
qosopt_status qo_export_oci(const qo_exporter *exporter,
                            void (*members)(qo_json *json, const qo_exporter *exporter,
                                            const qo_export_item *item)) {
    for (size_t i = 0; i < exporter->count; i++) {
        const qo_export_item *const item = &exporter->items[i];
        qo_text text = {0};
        qo_json json = {.text = &text};
        qo_json_begin_object(&json, NULL);
        qo_json_string(&json, "ociVersion", "1.1.0");
        members(&json, exporter, item);
        qo_json_begin_object(&json, "annotations");
        qo_json_string(&json, "qosopt.task", item->reservation->name);
        /* Merging `process.env` would replace the container's own variables. */
        if (item->reservation->task->choice)
            qo_json_string(&json, "qosopt.choice", item->reservation->task->choice);
        qo_json_end_object(&json);
        qo_json_end_object(&json);
        QO_TRY(qo_export_add_file(exporter, item->id.text, "json", &text));
    }
    return QOSOPT_OK;
}
