#include "writing.h"

#include "base/unicode.h"
#include "base/units.h"
#include "quality.h"
#include "system/deadline/host.h"

#include <ctype.h>
#include <inttypes.h>
#include <libavcodec/avcodec.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_STEM = 100
};

/* Above this, the slowest passes say more about the machine than about the clip. */
static const double NOISY_SPREAD = 1.5;

/* YAML takes U+2028 and U+2029 for line ends, and refuses U+FFFE and U+FFFF. */
static bool is_plain(int32_t character) {
    return character != QO_NOT_UTF8 && !qo_is_control(character) && character != 0x2028 &&
           character != 0x2029 && character != 0xfeff && character != 0xfffe && character != 0xffff;
}

static void write_plainly(const char *text, FILE *stream) {
    while (*text) {
        const char *const start = text;
        if (is_plain(qo_next_character(&text)))
            fwrite(start, 1, (size_t)(text - start), stream);
        else
            fputc('?', stream);
    }
}

static const char *base_name(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Letters and digits of the file's name, with one dash for each run of anything else. */
static size_t write_stem(const char *path, char *name) {
    const char *cursor = base_name(path);
    const char *const dot = strrchr(cursor, '.');
    size_t length = 0;
    bool gap = false;
    while (*cursor && cursor != dot && length < LONGEST_STEM) {
        const char *start = cursor;
        const int32_t character = qo_next_character(&cursor);
        const bool kept =
            is_plain(character) && (character > 0xa0 || character == '_' || isalnum(character));
        if (kept && gap && length > 0)
            name[length++] = '-';
        while (kept && start < cursor)
            name[length++] = *start++;
        gap = !kept;
    }
    name[length] = '\0';
    return length > 0 ? length : qo_format(name, LONGEST_STEM, "clip");
}

/* Some file systems ignore case. */
static bool is_taken(const qo_profile *profiles, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (strcasecmp(profiles[i].name, profiles[index].name) == 0)
            return true;
    return false;
}

void qo_name_profile(qo_profile *profiles, size_t index) {
    char *const name = profiles[index].name;
    const size_t length = write_stem(profiles[index].path, name);
    for (size_t number = 2; is_taken(profiles, index); number++)
        qo_format(name + length, sizeof profiles->name - length, "-%zu", number);
}

static void write_task(const qo_profile *profile, FILE *scenario) {
    fputs("\n  # ", scenario);
    write_plainly(profile->path, scenario);
    fprintf(scenario, ": %s, %dx%d, %" PRId64 " frames\n", profile->codec, profile->width,
            profile->height, profile->frames);
    if (profile->reference) {
        fputs("  # PSNR is against ", scenario);
        write_plainly(profile->reference, scenario);
        fputc('\n', scenario);
    }
    fprintf(scenario, "  - name: \"%s\"\n    rate: %d", profile->name, profile->rate_numerator);
    if (profile->rate_denominator == 1)
        fputs("fps\n", scenario);
    else
        fprintf(scenario, "/%d\n", profile->rate_denominator);
    fprintf(scenario,
            "    execution: {trace: \"%s" QO_TRACE_SUFFIX "\", column: cpu_us}\n"
            "    quality: {table: \"%s" QO_QUALITY_SUFFIX "\"}\n",
            profile->name, profile->name);
}

void qo_write_scenario(const qo_profile *profiles, size_t count, const qo_settings *settings,
                       FILE *scenario) {
    const unsigned version = avcodec_version();
    fprintf(scenario,
            "# Profiling into this folder again replaces this file, so edit a copy.\n"
            "# Times: each frame's slowest of %d pass%s, on one thread of libavcodec %u.%u.%u, on ",
            settings->passes, settings->passes == 1 ? "" : "es", AV_VERSION_MAJOR(version),
            AV_VERSION_MINOR(version), AV_VERSION_MICRO(version));
    const qo_host host = qo_host_survey();
    write_plainly(host.machine, scenario);
    fprintf(scenario,
            ".\n# They cover decoding alone: add `overhead` for display, and `scale` for another "
            "CPU.\n# Quality: mean PSNR against %s, at most %g dB for a frame, when the last\n"
            "# frame shown stands in for a late one. Add `count` for more streams, and "
            "`min_quality` for a floor.\n"
            "platform: {cpus: 1, bandwidth: 90%%}\ntasks:",
            profiles->reference ? "the reference" : "the clip's own decode", settings->ceiling);
    for (size_t i = 0; i < count; i++)
        write_task(&profiles[i], scenario);
}

static double mean_time(const qo_profile *profile) {
    return (double)profile->slowest_total / (double)profile->jobs;
}

static double load(const qo_profile *profile) {
    return mean_time(profile) * qo_frame_rate(profile) / (double)QO_SECOND;
}

static double spread(const qo_profile *profile) {
    return (double)profile->slowest_total / (double)profile->fastest_total;
}

void qo_write_summary(const qo_profile *profiles, size_t count, const qo_settings *settings,
                      FILE *summary) {
    fputs("Frames     Rate  Mean time  Longest    Load  Spread  Best PSNR  Task\n", summary);
    for (const qo_profile *each = profiles; each < profiles + count; each++)
        fprintf(summary, "%6" PRId64 " %5.4gfps %8.3fms %6.2fms %6.2f%% %6.2fx %7.2f dB  %s\n",
                each->jobs, qo_frame_rate(each), mean_time(each) / (double)QO_MS,
                (double)each->longest_job / (double)QO_MS, 100 * load(each), spread(each),
                floor(each->best_quality * 100) / 100, each->name);
    const char *const folder = settings->folder;
    const char *const quote = strpbrk(folder, " \t\"$&()*;<>?[\\`|") ? "'" : "";
    fprintf(summary, "\nNext: qosopt optimise %s", quote);
    write_plainly(folder, summary);
    fprintf(summary, "%s" QO_SCENARIO_FILE "%s\n", folder[strlen(folder) - 1] == '/' ? "" : "/",
            quote);
}

void qo_write_warnings(const qo_profile *profile, FILE *warnings) {
    if (profile->rate_varies)
        fprintf(warnings,
                "warning: The frame rate of '%s' varies. The scenario takes it to be %.4gfps; "
                "check its `rate`.\n",
                profile->name, qo_frame_rate(profile));
    if (spread(profile) > NOISY_SPREAD)
        fprintf(warnings,
                "warning: The frames of '%s' took %.1f times as long at their slowest as at their "
                "fastest. The slowest are used; an idle machine gives tighter budgets.\n",
                profile->name, spread(profile));
    if (load(profile) > 1)
        fprintf(warnings, "warning: One thread of this CPU cannot decode '%s' in real time.\n",
                profile->name);
}
