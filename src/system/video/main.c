/* qosopt-profile: a program of its own, so that qosopt never waits for libavcodec to load. */
#include "base/clock.h"
#include "clip.h"
#include "quality.h"
#include "timing.h"
#include "writing.h"

#include <errno.h>
#include <qosopt/qosopt.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* Of the nominal rate and the average, the higher asks more of the CPU. */
static qosopt_status describe(qo_profile *profile, const qo_clip *clip, qo_error *error) {
    const AVRational nominal = av_guess_frame_rate(clip->format, clip->stream, NULL);
    const AVRational average = clip->stream->avg_frame_rate;
    const bool has_nominal = nominal.num > 0 && nominal.den > 0;
    const bool has_average = average.num > 0 && average.den > 0;
    if (!has_nominal && !has_average)
        return qo_bad_input(error, qo_clip_place(clip),
                            "the video has no frame rate\n"
                            "  Give it one: ffmpeg -r 25 -i FILE -c copy timed.mkv");
    const AVRational rate =
        !has_nominal || (has_average && av_cmp_q(average, nominal) > 0) ? average : nominal;
    profile->rate_numerator = rate.num;
    profile->rate_denominator = rate.den;
    profile->rate_varies =
        has_nominal && has_average && fabs(av_q2d(average) / av_q2d(nominal) - 1) > 0.01;
    profile->codec = clip->decoder->codec->name;
    return QOSOPT_OK;
}

/* Finds the quick faults of every clip before the long work on the first. */
static qosopt_status prepare(qo_profile *profile, const qo_settings *settings,
                             const qo_spool *spool, qo_error *error) {
    qo_clip clip;
    qosopt_status status = qo_clip_open(&clip, profile->path, error);
    if (status == QOSOPT_OK)
        status = describe(profile, &clip, error);
    qo_clip_close(&clip);
    if (status == QOSOPT_OK && profile->reference) {
        status = qo_clip_open(&clip, profile->reference, error);
        qo_clip_close(&clip);
    }
    QO_TRY(status);
    if (settings->show_drops)
        QO_TRY(qo_spool_check(spool, profile->name, QO_DROPS_SUFFIX, error));
    QO_TRY(qo_spool_check(spool, profile->name, QO_QUALITY_SUFFIX, error));
    return qo_spool_check(spool, profile->name, QO_TRACE_SUFFIX, error);
}

static qosopt_status profile_all(qo_profile *profiles, size_t count, const qo_settings *settings,
                                 qo_stages *progress, qo_spool *spool, qo_error *error) {
    QO_TRY(qo_spool_check(spool, QO_SCENARIO_FILE, "", error));
    for (size_t i = 0; i < count; i++)
        QO_TRY(prepare(&profiles[i], settings, spool, error));
    for (size_t i = 0; i < count; i++) {
        qo_profile *const profile = &profiles[i];
        /* Quality comes first, which also brings the decoder's code and the file into memory. */
        qo_stages_begin(progress, "%zu/%zu %s: measuring quality", i + 1, count, profile->name);
        QO_TRY(qo_measure_quality(profile, settings, progress, spool, error));
        qo_stages_begin(progress, "%zu/%zu %s: timing frames", i + 1, count, profile->name);
        QO_TRY(qo_spool_begin(spool, profile->name, QO_TRACE_SUFFIX, error));
        QO_TRY(qo_measure_times(profile, settings->passes, progress, spool->stream, error));
    }
    QO_TRY(qo_spool_begin(spool, QO_SCENARIO_FILE, "", error));
    qo_write_scenario(profiles, count, settings, spool->stream);
    return qo_spool_publish(spool, error);
}

static qosopt_status run(qo_profile *profiles, size_t count, const qo_settings *settings,
                         qo_error *error) {
    qo_stages progress = {.quiet = settings->quiet};
    qo_spool spool = {.folder = settings->folder};
    const qosopt_status status = profile_all(profiles, count, settings, &progress, &spool, error);
    const unsigned backup = spool.backup;
    qo_spool_clear(&spool);
    qo_stages_clear(&progress);
    QO_TRY(status);
    for (size_t i = 0; i < count && !settings->quiet; i++)
        qo_write_warnings(&profiles[i], stderr);
    qo_write_summary(profiles, count, settings, stdout);
    if (backup)
        printf("The earlier " QO_SCENARIO_FILE " differed, and is kept as " QO_SCENARIO_FILE
               ".%u.bak.\n",
               backup);
    if (fflush(stdout) != 0 || ferror(stdout))
        return qo_failed(error, "cannot write standard output: %s", strerror(errno));
    return QOSOPT_OK;
}

/* `qosopt profile` gives the words, already checked, in pairs: the program and its version, each
 * setting and its value, `--` twice, then each video and its reference. Off and none are empty. */
static size_t find_pair(char *const *words, size_t word_count, const char *name) {
    size_t at = 2;
    while (at + 1 < word_count && strcmp(words[at], name) != 0)
        at += 2;
    return at;
}

static const char *setting(char *const *words, size_t word_count, const char *name) {
    const size_t at = find_pair(words, word_count, name);
    return at + 1 < word_count ? words[at + 1] : "";
}

static void print_stats(qosopt_time start) {
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    fprintf(stderr,
            "elapsed            %.1f ms\nCPU time           %.1f ms\npeak memory        %.1f MB\n",
            (double)(qo_read_clock(CLOCK_MONOTONIC) - start) / 1e6,
            (double)qo_read_clock(CLOCK_PROCESS_CPUTIME_ID) / 1e6, (double)usage.ru_maxrss / 1024);
}

static qosopt_status run_words(char *const *words, size_t word_count, qo_error *error) {
    const size_t videos = find_pair(words, word_count, "--") + 2;
    if (word_count < videos + 2 || strcmp(words[1], qosopt_version()) != 0)
        return qo_bad_input(error, (qo_place){.file = "qosopt-profile"},
                            "this is a part of qosopt %s\n  Run 'qosopt profile' of that version.",
                            qosopt_version());
    const qo_settings settings = {.folder = setting(words, videos, "folder"),
                                  .passes = (int)strtol(setting(words, videos, "passes"), NULL, 10),
                                  .patterns =
                                      (int)strtol(setting(words, videos, "patterns"), NULL, 10),
                                  .seed = strtoull(setting(words, videos, "seed"), NULL, 10),
                                  .ceiling = strtod(setting(words, videos, "ceiling"), NULL),
                                  .show_drops = *setting(words, videos, "show-drops"),
                                  .quiet = *setting(words, videos, "quiet")};
    const size_t count = (word_count - videos) / 2;
    qo_profile *const profiles = calloc(count, sizeof *profiles);
    if (!profiles)
        return qo_no_memory(error);
    for (size_t i = 0; i < count; i++) {
        char *const *const pair = words + videos + 2 * i;
        profiles[i] = (qo_profile){.path = pair[0], .reference = *pair[1] ? pair[1] : NULL};
        qo_name_profile(profiles, i);
    }
    const qosopt_time start = qo_read_clock(CLOCK_MONOTONIC);
    const qosopt_status status = run(profiles, count, &settings, error);
    if (*setting(words, videos, "stats") && status != QOSOPT_BAD_INPUT)
        print_stats(start);
    free(profiles);
    return status;
}

int main(int argc, char **argv) {
    qo_capture_libav_log();
    qo_error error;
    const qosopt_status status = run_words(argv, (size_t)argc, &error);
    if (status == QOSOPT_OK)
        return 0;
    char *const message = qosopt_text_printable(error.message);
    fprintf(stderr, "%s%s\n",
            status == QOSOPT_BAD_INPUT ? "" : "qosopt: ", message ? message : "out of memory");
    qosopt_text_free(message);
    return status == QOSOPT_BAD_INPUT ? 2 : 1;
}
