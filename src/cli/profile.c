/* Checks the options, then hands over to qosopt-profile, which alone links libavcodec. */
#include "command.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const qo_option FOLDER = {"--output", "-o", "DIR", "Write into DIR, making it if need be"};
static const qo_option DURATION = {"--duration", NULL, "TIME",
                                   "Play the clips this long; 60s by default"};
static const qo_option RATE = {"--rate", NULL, "RATE",
                               "The frame rate, as in 25fps, in place of each clip's own"};
static const qo_option STREAM = {"--stream", NULL, "N",
                                 "Use stream N of each file, counted from 0 as by ffprobe"};
static const qo_option BACK_TO_BACK = {
    "--back-to-back", NULL, NULL, "Decode without pauses: quick, but understates a player's times"};
static const qo_option PASSES = {"--passes", NULL, "N",
                                 "Decode back to back N times, keeping the slowest; default 3"};
static const qo_option REFERENCE = {"--reference", NULL, "FILE",
                                    "The original to compare with; one for each VIDEO, in order"};
static const qo_option CEILING = {"--ceiling", NULL, "DB",
                                  "Cap each frame's PSNR; 50, or 100 with a reference"};
static const qo_option PATTERNS = {"--patterns", NULL, "N",
                                   "Average over N patterns of late frames; default 1000"};
static const qo_option SEED = {"--seed", NULL, "N", "The seed of those patterns; default 1"};
static const qo_option SHOW_DROPS = {"--show-drops", NULL, NULL,
                                     "Also write the patterns, as NAME.drops.csv"};

static size_t count_of(const qo_call *call, const qo_option *option) {
    size_t count = 0;
    for (size_t i = 0; i < call->argument_count; i++)
        count += call->arguments[i].option == option;
    return count;
}

static qo_exit check_count(const qo_call *call, const qo_option *option, size_t most) {
    size_t count = 1;
    const qo_exit code = qo_whole_number_of(call, option, most, &count);
    return count > 0 ? code : qo_usage_error(call, "%s must be at least 1", option->name);
}

static qo_exit check_ceiling(const qo_call *call) {
    const char *const value = qo_value_of(call, &CEILING);
    if (!value)
        return QO_EXIT_DONE;
    char *unit = NULL;
    const double ceiling = strtod(value, &unit);
    unit += strspn(unit, " ");
    if (ceiling >= 1 && ceiling <= 200 && (!*unit || strcasecmp(unit, "dB") == 0))
        return QO_EXIT_DONE;
    return qo_usage_error(call, "--ceiling needs a PSNR from 1 to 200 dB, not '%s'", value);
}

static qo_exit check_options(const qo_call *call) {
    const char *const folder = qo_value_of(call, &FOLDER);
    if (!folder || strcmp(folder, "-") == 0)
        return qo_usage_error(call, "profile writes several files; name their folder with -o DIR");
    const size_t videos = count_of(call, NULL), references = count_of(call, &REFERENCE);
    if (references > 0 && references != videos)
        return qo_usage_error(call, "give one --reference for each VIDEO, not %zu for %zu",
                              references, videos);
    size_t seed = 0;
    QO_STEP(qo_whole_number_of(call, &SEED, UINT32_MAX, &seed));
    QO_STEP(qo_whole_number_of(call, &STREAM, 9999, &seed));
    QO_STEP(check_count(call, &PASSES, 1000));
    QO_STEP(check_count(call, &PATTERNS, 100000));
    return check_ceiling(call);
}

static const char *value_or(const qo_call *call, const qo_option *option, const char *fallback) {
    const char *const value = qo_value_of(call, option);
    return value ? value : fallback;
}

static const char *switch_of(const qo_call *call, const qo_option *option) {
    return qo_value_of(call, option) ? "on" : "";
}

static bool is_back_to_back(const qo_call *call) {
    return qo_value_of(call, &BACK_TO_BACK) || qo_value_of(call, &PASSES);
}

/* For the caller to free; NULL when out of memory. The words come in pairs: the program and its
 * version, each setting and its value, `--` twice, then each video and its reference. */
static const char **words_for(const qo_call *call, const char *nanoseconds) {
    const char *const head[][2] = {
        {"qosopt-profile", qosopt_version()},
        {"folder", qo_value_of(call, &FOLDER)},
        {"duration", nanoseconds},
        {"rate", value_or(call, &RATE, "")},
        {"stream", value_or(call, &STREAM, "")},
        {"passes", value_or(call, &PASSES, is_back_to_back(call) ? "3" : "")},
        {"patterns", value_or(call, &PATTERNS, "1000")},
        {"seed", value_or(call, &SEED, "1")},
        {"ceiling", value_or(call, &CEILING, count_of(call, &REFERENCE) ? "100" : "50")},
        {"show-drops", switch_of(call, &SHOW_DROPS)},
        {"quiet", switch_of(call, &qo_option_quiet)},
        {"stats", switch_of(call, &qo_option_stats)},
        {"--", "--"}};
    const size_t before = 2 * (sizeof head / sizeof *head);
    const char **const words = calloc(before + 2 * count_of(call, NULL) + 1, sizeof *words);
    if (!words)
        return NULL;
    memcpy(words, head, sizeof head);
    const char **reference = qo_all_values(call, &REFERENCE);
    for (size_t i = 0; qo_operand(call, i); i++) {
        words[before + 2 * i] = qo_operand(call, i);
        words[before + 2 * i + 1] = *reference ? *reference++ : "";
    }
    return words;
}

/* Returns only when it fails. */
static qo_exit hand_over(const char **words) {
    static const char *const places[] = {"", "/../libexec/qosopt"};
    char folder[PATH_MAX] = "", path[PATH_MAX + 64];
    char *const slash =
        readlink("/proc/self/exe", folder, sizeof folder - 1) > 0 ? strrchr(folder, '/') : NULL;
    if (!slash)
        return qo_system_error("read", "/proc/self/exe");
    *slash = '\0';
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        snprintf(path, sizeof path, "%s%s/%s", folder, places[i], words[0]);
        execv(path, (char *const *)words);
        if (errno != ENOENT)
            return qo_system_error("run", path);
    }
    fputs("qosopt: profile needs qosopt-profile, which is neither beside qosopt nor in "
          "../libexec/qosopt\n"
          "  Install libavcodec-dev, libavformat-dev and libswscale-dev, then configure and build\n"
          "  again. 'tools/run profile ...' does all that.\n",
          stderr);
    return QO_EXIT_FAILED;
}

static qo_exit run(qo_call *call) {
    /* Back to back, the whole clip is timed unless a duration is given. */
    qosopt_time duration = is_back_to_back(call) ? 0 : (qosopt_time)60 * 1000000000;
    const char *const text = qo_value_of(call, &DURATION);
    QO_STEP(check_options(call));
    if (text)
        QO_CHECK(call, qosopt_duration_parse(call->context, text, "--duration", &duration));
    char nanoseconds[24];
    snprintf(nanoseconds, sizeof nanoseconds, "%" PRId64, duration);
    const char **const words = words_for(call, nanoseconds);
    if (!words)
        return qo_out_of_memory();
    const qo_exit code = hand_over(words);
    free(words);
    return code;
}

const qo_command qo_command_profile = {
    .name = "profile",
    .operand = "VIDEO",
    .many_operands = true,
    .is_serial = true,
    .summary = "Measure a clip's decode times and quality curve",
    .description =
        "Plays the clips side by side at their frame rates, each on one thread. Short\n"
        "clips loop, and long ones are sampled. Writes the CPU time of each frame, the\n"
        "mean PSNR when late frames are not shown, and a scenario of all the clips that\n"
        "is ready to optimise. Run it on the machine that will play them.\n"
        "\n"
        "Examples:\n"
        "  qosopt profile news.mp4 match.mkv -o profiles\n"
        "  qosopt profile film.mp4 --reference master.y4m --duration 300s -o profiles\n",
    .options = QO_OPTIONS(&FOLDER, &DURATION, &RATE, &STREAM, &BACK_TO_BACK, &PASSES, &REFERENCE,
                          &CEILING, &PATTERNS, &SEED, &SHOW_DROPS, &qo_option_jobs,
                          &qo_option_stats, &qo_option_quiet),
    .run = run,
};
