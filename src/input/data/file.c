#include "input/data/file.h"

#include "base/units.h"

#include <math.h>

qo_excerpt qo_file_setting(const qo_data_file *file, const char *key, const char *value) {
    qo_excerpt setting;
    const char *const joint = file->by_options ? " " : ": ";
    qo_format(setting.text, sizeof setting.text, "`%s%s%s%s`", file->by_options ? "--" : "", key,
              value ? joint : "", value ? value : "");
    return setting;
}

const char *qo_file_settler(const qo_data_file *file) {
    return file->by_options ? "the command" : "the scenario";
}

qo_place qo_file_place(const qo_data_file *file, qo_place place) {
    return place.file ? place : (qo_place){.file = file->path};
}

qosopt_status qo_warn_at(qo_notes *warnings, qo_error *error, qo_place place, const char *format,
                         ...) {
    char text[1000];
    va_list arguments;
    va_start(arguments, format);
    qo_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    qo_error placed;
    qo_error_write(&placed, place, "%s", text);
    return qo_notes_add(warnings, error, "%s", placed.message);
}

qosopt_status qo_warn_of_other_unit(const qo_data_file *file, double stated, qo_notes *warnings,
                                    qo_error *error) {
    if (file->unit == 0 || stated == 0 || stated == file->unit)
        return QOSOPT_OK;
    qo_label given = qo_show_time(llround(file->unit));
    if (file->unit != round(file->unit))
        qo_format(given.text, sizeof given.text, "%gns", file->unit);
    const bool single = given.text[0] == '1' && given.text[1] >= 'a';
    return qo_warn_at(warnings, error, qo_file_place(file, file->unit_at),
                      "%s is used, although %.600s gives its unit as %s.",
                      qo_file_setting(file, "unit", given.text + single).text,
                      file->unit_at.file ? file->path : "the file",
                      qo_show_time(llround(stated)).text);
}

const char *qo_load_hint(const qo_data_file *file) {
    return file->by_options ? " If the file holds CPU usage, use `--kind load` instead."
                            : " If the file holds CPU usage, give it as `load` instead.";
}
