/* Names, the scenario and the summary. */
#include "base/unicode.h"
#include "base/units.h"
#include "host/machine.h"
#include "video/profile.h"
#include "yaml/writer.h"

#include <ctype.h>
#include <inttypes.h>
#include <libavcodec/avcodec.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_STEM = 100
};

/* Above this, the margin says more about the machine than about the clip. */
static const double NOISY_DRIFT = 1.5;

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

/* Letters and digits of the file's name, with one dash for each run of anything else. */
static size_t write_stem(const char *path, char *name) {
    const char *cursor = basename(path);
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
    const size_t length = write_stem(profiles[index].video.path, name);
    for (size_t number = 2; is_taken(profiles, index); number++)
        qo_format(name + length, sizeof profiles->name - length, "-%zu", number);
}

void qo_write_trace(const qo_profile *profile, const qo_settings *settings, FILE *trace) {
    if (settings->passes > 0)
        fprintf(trace,
                "# One frame to a row, in decode order, with the most and the least CPU time that "
                "it took\n"
                "# in %d pass%s, back to back.\n",
                settings->passes, settings->passes == 1 ? "" : "es");
    else
        fputs("# One row for each frame played at the frame rate, in decode order, with its CPU "
              "time and\n"
              "# the least that it took on any loop.\n",
              trace);
    fputs("frame,type,bytes,cpu_us,fastest_us\n", trace);
    for (size_t i = 0; i < profile->jobs; i++) {
        const size_t frame = i % profile->sequence.count;
        const qo_video_job *const job = &profile->sequence.jobs[frame];
        /* After a loss the decoder passes over packets, and those are no frames. */
        if (job->type == '-' && (profile->index.damaged || profile->sequence.faults > 0))
            continue;
        fprintf(trace, "%zu,%c,%" PRId32 ",%" PRId32 ",%" PRId32 "\n", frame, job->type, job->bytes,
                profile->times[i], profile->fastest[frame]);
    }
}

/* From the folder, when the file is in it or in the one above, so that the two can move together.
 * Otherwise absolute. The folder may not exist yet. */
static void write_path(qo_yaml *yaml, const char *key, const char *path, const char *folder) {
    char *const file = realpath(path, NULL);
    char *const inside = realpath(folder, NULL);
    qo_text parent = {0};
    size_t length = strlen(folder);
    while (length > 0 && folder[length - 1] == '/')
        length--;
    while (length > 0 && folder[length - 1] != '/')
        length--;
    qo_text_printf(&parent, "%.*s.", (int)(inside ? 0 : length), folder);
    char *const base = inside ? strndup(inside, (size_t)(strrchr(inside, '/') - inside))
                              : realpath(qo_text_string(&parent), NULL);
    const char *rest = file ? file : path;
    qo_text route = {0};
    if (file && inside && strncmp(file, inside, strlen(inside)) == 0 &&
        file[strlen(inside)] == '/') {
        rest += strlen(inside) + 1;
    } else if (file && base && base[0] && base[1] && strncmp(file, base, strlen(base)) == 0 &&
               file[strlen(base)] == '/') {
        qo_text_puts(&route, "..");
        rest += strlen(base);
    }
    qo_text_puts(&route, rest);
    qo_yaml_quoted(yaml, key, qo_text_string(&route));
    qo_text_clear_part(&route, &yaml->text);
    qo_text_clear(&parent);
    free(base);
    free(inside);
    free(file);
}

static bool can_be_named(const char *path) {
    char *const whole = realpath(path, NULL);
    bool can = whole != NULL;
    for (const char *at = whole; can && *at;)
        can = is_plain(qo_next_character(&at));
    free(whole);
    return can;
}

static void write_video(qo_yaml *yaml, const qo_video *video, const char *folder) {
    if (!can_be_named(video->path) || (video->reference && !can_be_named(video->reference))) {
        qo_yaml_comment(yaml,
                        "There is no `video`, because a scenario cannot hold this file's name.");
    } else if (!video->reference && !video->stream && video->ceiling >= 20) {
        write_path(yaml, "video", video->path, folder);
    } else {
        qo_yaml_map(yaml, "video");
        write_path(yaml, "file", video->path, folder);
        if (video->reference)
            write_path(yaml, "reference", video->reference, folder);
        if (video->stream)
            qo_yaml_value(yaml, "stream", "%d", video->stream - 1);
        qo_yaml_value(yaml, "ceiling", "%g", video->ceiling);
        qo_yaml_end(yaml, 1);
    }
}

static void write_rate(qo_yaml *yaml, const qo_profile *profile, const qo_settings *settings) {
    const AVRational rate = profile->index.rate;
    if (settings->period)
        qo_yaml_value(yaml, "rate", "%s", settings->rate);
    else if (rate.den == 1)
        qo_yaml_value(yaml, "rate", "%dfps", rate.num);
    else
        qo_yaml_value(yaml, "rate", "%d/%d", rate.num, rate.den);
}

static void describe_clip(qo_yaml *yaml, const qo_profile *profile) {
    const qo_video_sequence *const sequence = &profile->sequence;
    char part[128] = "";
    if (sequence->stretches == 1)
        qo_format(part, sizeof part, " of %zu, from its heaviest stretch", profile->index.count);
    else if (sequence->stretches > 1)
        qo_format(part, sizeof part, " of %zu, from the heaviest stretch of each of %zu parts",
                  profile->index.count, sequence->stretches);
    qo_yaml_comment(yaml, "%s, %dx%d, %zu frames%s", sequence->codec, sequence->width,
                    sequence->height, sequence->count, part);
}

static void write_task(qo_yaml *yaml, const qo_profile *profile, const qo_settings *settings) {
    char file[sizeof profile->name + sizeof QO_TRACE_SUFFIX + sizeof QO_QUALITY_SUFFIX];
    describe_clip(yaml, profile);
    qo_yaml_item(yaml);
    qo_yaml_quoted(yaml, "name", profile->name);
    write_rate(yaml, profile, settings);
    write_video(yaml, &profile->video, settings->folder);
    if (profile->drift > 0)
        qo_yaml_comment(yaml, "The margin: its slowest seconds took %.2f times as long as usual.",
                        profile->drift);
    else
        qo_yaml_comment(yaml, "The margin is the smallest allowed, as this run could not measure "
                              "the machine's drift.");
    qo_format(file, sizeof file, "%s" QO_TRACE_SUFFIX, profile->name);
    qo_yaml_map(yaml, "execution");
    qo_yaml_quoted(yaml, "trace", file);
    qo_yaml_value(yaml, "column", "cpu_us");
    qo_yaml_value(yaml, "scale", "%.2f", profile->margin);
    qo_yaml_end(yaml, 1);
    qo_format(file, sizeof file, "%s" QO_QUALITY_SUFFIX, profile->name);
    qo_yaml_map(yaml, "quality");
    qo_yaml_quoted(yaml, "table", file);
    qo_yaml_value(yaml, "unit", "dB");
    qo_yaml_end(yaml, 2);
}

static void write_heading(qo_yaml *yaml, const qo_video *video, const qo_settings *settings) {
    const unsigned version = avcodec_version();
    const qo_host host = qo_host_survey();
    qo_yaml_comment(yaml, "Profiling into this folder again replaces this file, so edit a copy.");
    qo_yaml_comment(yaml, "Times are of one thread of libavcodec %u.%u.%u, on %s.",
                    AV_VERSION_MAJOR(version), AV_VERSION_MINOR(version), AV_VERSION_MICRO(version),
                    host.machine);
    qo_yaml_comment(yaml, "%s",
                    settings->passes > 0
                        ? QO_BACK_TO_BACK
                        : "Frames were woken at the frame rate, as a player's are.");
    qo_yaml_comment(
        yaml,
        "They cover decoding alone: add `overhead` for display. `scale` is a margin for drift.");
    qo_yaml_comment(yaml, "Quality is the mean PSNR against %s, at most %g dB for a frame, when",
                    video->reference ? "the reference" : "the clip's own decode", video->ceiling);
    qo_yaml_comment(yaml, "the last frame shown stands in for a late one.");
    qo_yaml_comment(yaml, "Add `count` for more streams, a `deadline` of a few periods for a "
                          "player that buffers, and");
    qo_yaml_comment(yaml, "`min_quality` or `max_freeze` for a floor.");
}

bool qo_write_scenario(const qo_profile *profiles, size_t count, const qo_settings *settings,
                       FILE *scenario) {
    qo_yaml yaml = {0};
    write_heading(&yaml, &profiles->video, settings);
    qo_yaml_map(&yaml, "platform");
    qo_yaml_value(&yaml, "cpus", "1");
    qo_yaml_value(&yaml, "bandwidth", "90%%");
    qo_yaml_value(&yaml, "reclaim", "true");
    qo_yaml_end(&yaml, 1);
    qo_yaml_map(&yaml, "defaults");
    qo_yaml_value(&yaml, "confidence", "95%%");
    qo_yaml_end(&yaml, 1);
    qo_yaml_block(&yaml, "tasks");
    for (size_t i = 0; i < count; i++)
        write_task(&yaml, &profiles[i], settings);
    const bool whole = !yaml.text.failed;
    fputs(qo_text_string(&yaml.text), scenario);
    qo_text_clear(&yaml.text);
    return whole;
}

/* In microseconds. */
typedef struct totals {
    double mean, fastest_mean, longest;
} totals;

static totals totals_of(const qo_profile *profile) {
    totals sum = {0, 0, 0};
    for (size_t i = 0; i < profile->jobs; i++) {
        const int32_t fastest = profile->fastest[i % profile->sequence.count];
        sum.mean += profile->times[i] / (double)profile->jobs;
        sum.fastest_mean += fastest / (double)profile->jobs;
        sum.longest = fmax(sum.longest, profile->times[i]);
    }
    return sum;
}

static double frame_rate(const qo_profile *profile) {
    return (double)QO_SECOND / (double)profile->period;
}

static double load(const qo_profile *profile) {
    return totals_of(profile).mean * frame_rate(profile) / 1e6;
}

void qo_write_summary(const qo_profile *profiles, size_t count, const qo_settings *settings,
                      FILE *summary) {
    double cpus = 0;
    for (size_t i = 0; i < count; i++)
        cpus += load(&profiles[i]);
    fprintf(summary, "Playing %s takes %.3g CPUs on average.\n\n",
            count == 1 ? "this clip" : "these clips", ceil(1000 * cpus) / 1000);
    fputs("Frames  Played     Rate  Mean time  Longest    Load  Spread  Margin  Best PSNR  Task\n",
          summary);
    for (const qo_profile *each = profiles; each < profiles + count; each++) {
        const totals times = totals_of(each);
        fprintf(summary, "%6zu %7zu %5.4gfps %8.3fms %6.2fms %6.2f%% %6.2fx %6.2fx %7.2f dB  %s\n",
                each->sequence.pictures, each->jobs, frame_rate(each), times.mean / 1e3,
                times.longest / 1e3, 100 * load(each), times.mean / times.fastest_mean,
                each->margin, floor(each->best_quality * 100) / 100, each->name);
    }
    const char *const folder = settings->folder;
    const char *const quote = strpbrk(folder, " \t\"$&()*;<>?[\\`|") ? "'" : "";
    fprintf(summary, "\nNext: qosopt optimise %s", quote);
    write_plainly(folder, summary);
    fprintf(summary, "%s" QO_SCENARIO_FILE "%s\n", folder[strlen(folder) - 1] == '/' ? "" : "/",
            quote);
}

static void warn_of_file(const qo_profile *profile, const qo_settings *settings, FILE *warnings) {
    const qo_clip_index *const index = &profile->index;
    const qo_video_sequence *const sequence = &profile->sequence;
    if (index->video_streams > 1 && !profile->video.stream)
        fprintf(warnings,
                "warning: '%s' has %d video streams. Stream %d (%dx%d) was used; choose another "
                "with --stream.\n",
                profile->name, index->video_streams, index->stream, sequence->width,
                sequence->height);
    if (sequence->left_out > 0)
        fprintf(warnings,
                "warning: %zu packets of '%s' come before its first picture, and were left out.\n",
                sequence->left_out, profile->name);
    if (index->damaged || sequence->faults > 0)
        fprintf(warnings,
                "warning: '%s' is damaged or cut short. The %zu frames that decode were used, and "
                "what was lost was left out.\n",
                profile->name, sequence->pictures);
    if (settings->period)
        return;
    if (index->rate_is_libavs && !sequence->states_rate)
        fprintf(warnings,
                "warning: '%s' states no frame rate, so %.4gfps is assumed. Give the true one with "
                "--rate.\n",
                profile->name, frame_rate(profile));
    else if (index->rate_varies)
        fprintf(warnings,
                "warning: The frame rate of '%s' varies, and is taken to be %.4gfps. If that is "
                "wrong, give --rate.\n",
                profile->name, frame_rate(profile));
}

void qo_write_warnings(const qo_profile *profile, const qo_settings *settings, FILE *warnings) {
    warn_of_file(profile, settings, warnings);
    if (profile->drift > NOISY_DRIFT)
        fprintf(warnings,
                "warning: For some seconds the frames of '%s' took %.1f times as long as usual. "
                "The scenario's `scale` covers that, but profiling on an idle machine gives "
                "smaller budgets.\n",
                profile->name, profile->drift);
    if (load(profile) > 1)
        fprintf(warnings, "warning: One thread of this CPU cannot decode '%s' in real time.\n",
                profile->name);
}
