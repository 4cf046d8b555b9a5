/* qosopt-profile: a program of its own, so that qosopt never waits for libavcodec to load. */
#include "base/cleanup.h"
#include "base/units.h"
#include "input/scenario/values.h"
#include "program/progress.h"
#include "video/profile.h"
#include "video/reference.h"

#include <qosopt/qosopt.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    FEWEST_FRAMES = 30
};

/* Played for `length`, a sample comes round twice, which tells a slow frame from a slow moment. */
static qosopt_status load_sample(qo_profile *profile, qosopt_time length, qo_error *error) {
    const size_t frames =
        length > 0 ? (size_t)FFMAX(length / 2 / profile->period, FEWEST_FRAMES) : SIZE_MAX;
    qo_video_sequence_clear(&profile->sequence);
    return qo_video_sequence_load(&profile->sequence, &profile->video, &profile->index,
                                  qo_choose_stretches(&profile->index, frames, true), error);
}

static qosopt_status check_reference(const qo_profile *profile, qo_error *error) {
    QO_CLEARED_BY(qo_reference_close) qo_reference reference = {0};
    QO_TRY(qo_reference_open(&reference, &profile->video, error));
    QO_TRY(qo_reference_check_size(&reference, profile->sequence.width, profile->sequence.height,
                                   error));
    return qo_reference_finish(&reference, error);
}

/* Finds the faults of every clip before the long work on any. */
static qosopt_status prepare(qo_profile *profile, const qo_settings *settings,
                             const qo_staged_files *staged, qo_error *error) {
    QO_TRY(qo_index_clip(&profile->video, &profile->index, error));
    const AVRational rate = profile->index.rate;
    if (!settings->period && rate.num == 0)
        return qo_bad_input(error, (qo_place){.file = profile->video.path},
                            "the video has no frame rate\n  Give it one, as in --rate 25fps.");
    profile->period =
        settings->period ? settings->period : FFMAX(QO_SECOND * rate.den / rate.num, 1);
    QO_TRY(load_sample(profile, settings->duration, error));
    if (profile->video.reference)
        QO_TRY(check_reference(profile, error));
    if (settings->show_drops)
        QO_TRY(qo_staged_files_check(staged, profile->name, QO_DROPS_SUFFIX, error));
    QO_TRY(qo_staged_files_check(staged, profile->name, QO_QUALITY_SUFFIX, error));
    return qo_staged_files_check(staged, profile->name, QO_TRACE_SUFFIX, error);
}

static qosopt_status profile_all(qo_profile *profiles, size_t count, const qo_settings *settings,
                                 qo_staged_files *staged, qo_error *error) {
    QO_TRY(qo_staged_files_check(staged, QO_SCENARIO_FILE, "", error));
    for (size_t i = 0; i < count; i++) {
        qo_progress_stage("%zu/%zu %s: reading", i + 1, count, profiles[i].name);
        QO_TRY(prepare(&profiles[i], settings, staged, error));
    }
    const size_t turns = settings->passes ? 1 : qo_count_turns(profiles, count);
    for (size_t i = 0; turns > 1 && i < count; i++)
        QO_TRY(load_sample(&profiles[i], settings->duration / (qosopt_time)turns, error));
    QO_TRY(qo_measure_times(profiles, count, settings, error));
    for (size_t i = 0; i < count; i++) {
        qo_profile *const profile = &profiles[i];
        qo_progress_stage("%zu/%zu %s: measuring quality", i + 1, count, profile->name);
        qo_progress_share((double)i / (double)count, 0);
        QO_TRY(qo_measure_quality(profile, settings, staged, error));
        QO_TRY(qo_staged_files_begin(staged, profile->name, QO_TRACE_SUFFIX, error));
        qo_write_trace(profile, settings, staged->stream);
    }
    QO_TRY(qo_staged_files_begin(staged, QO_SCENARIO_FILE, "", error));
    if (!qo_write_scenario(profiles, count, settings, staged->stream))
        return qo_no_memory(error);
    return qo_staged_files_publish(staged, error);
}

static qosopt_status run(qo_profile *profiles, size_t count, const qo_settings *settings,
                         qo_error *error) {
    qo_progress_start(settings->quiet);
    qo_staged_files staged = {.folder = settings->folder};
    const qosopt_status status = profile_all(profiles, count, settings, &staged, error);
    const unsigned backup = staged.backup;
    qo_staged_files_clear(&staged);
    qo_progress_stop();
    QO_TRY(status);
    for (size_t i = 0; i < count && !settings->quiet; i++)
        qo_write_warnings(&profiles[i], settings, stderr);
    if (settings->passes > 0 && !settings->quiet)
        fputs("warning: " QO_BACK_TO_BACK "\n", stderr);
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

static qosopt_status run_words(char *const *words, size_t word_count, qo_error *error) {
    const size_t videos = find_pair(words, word_count, "--") + 2;
    if (word_count < videos + 2 || strcmp(words[1], qosopt_version()) != 0)
        return qo_bad_input(error, (qo_place){.file = "qosopt-profile"},
                            "this is a part of qosopt %s\n  Run 'qosopt profile' of that version.",
                            qosopt_version());
    qo_settings settings = {.folder = setting(words, videos, "folder"),
                            .duration = strtoll(setting(words, videos, "duration"), NULL, 10),
                            .passes = (int)strtol(setting(words, videos, "passes"), NULL, 10),
                            .rate = setting(words, videos, "rate"),
                            .patterns = (int)strtol(setting(words, videos, "patterns"), NULL, 10),
                            .seed = strtoull(setting(words, videos, "seed"), NULL, 10),
                            .show_drops = *setting(words, videos, "show-drops"),
                            .quiet = *setting(words, videos, "quiet")};
    const qo_node rate = {.kind = QO_SCALAR, .place = {.file = "--rate"}, .text = settings.rate};
    QO_TRY(
        qo_read_rate((qo_field){"rate", *rate.text ? &rate : NULL, true}, &settings.period, error));
    const char *const stream = setting(words, videos, "stream");
    const qo_video shared = {.stream = *stream ? (int)strtol(stream, NULL, 10) + 1 : 0,
                             .ceiling = strtod(setting(words, videos, "ceiling"), NULL)};
    const size_t count = (word_count - videos) / 2;
    qo_profile *const profiles = calloc(count, sizeof *profiles);
    if (!profiles)
        return qo_no_memory(error);
    for (size_t i = 0; i < count; i++) {
        char *const *const pair = words + videos + 2 * i;
        profiles[i].video = shared;
        profiles[i].video.path = pair[0];
        profiles[i].video.reference = *pair[1] ? pair[1] : NULL;
        qo_name_profile(profiles, i);
    }
    const qosopt_status status = run(profiles, count, &settings, error);
    if (*setting(words, videos, "stats") && status != QOSOPT_BAD_INPUT)
        qo_progress_print_usage();
    for (qo_profile *each = profiles; each < profiles + count; each++) {
        qo_video_sequence_clear(&each->sequence);
        qo_clip_index_clear(&each->index);
        free(each->times);
        free(each->fastest);
    }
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
