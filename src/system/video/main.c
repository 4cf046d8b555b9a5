/* qosopt-profile: a program of its own, so that qosopt never waits for libavcodec to load. */
#include "arguments.h"
#include "clip.h"
#include "quality.h"
#include "timing.h"
#include "writing.h"

#include <errno.h>
#include <qosopt/qosopt.h>
#include <stdlib.h>
#include <string.h>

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
                                 qo_progress *progress, qo_spool *spool, qo_error *error) {
    QO_TRY(qo_spool_check(spool, QO_SCENARIO_FILE, "", error));
    for (size_t i = 0; i < count; i++)
        QO_TRY(prepare(&profiles[i], settings, spool, error));
    for (size_t i = 0; i < count; i++) {
        qo_profile *const profile = &profiles[i];
        /* Quality comes first, which also brings the decoder's code and the file into memory. */
        qo_progress_stage(progress, "%zu/%zu %s: measuring quality", i + 1, count, profile->name);
        QO_TRY(qo_measure_quality(profile, settings, progress, spool, error));
        qo_progress_stage(progress, "%zu/%zu %s: timing frames", i + 1, count, profile->name);
        QO_TRY(qo_spool_begin(spool, profile->name, QO_TRACE_SUFFIX, error));
        QO_TRY(qo_measure_times(profile, settings->passes, progress, spool->stream, error));
    }
    QO_TRY(qo_spool_begin(spool, QO_SCENARIO_FILE, "", error));
    qo_write_scenario(profiles, count, settings, spool->stream);
    return qo_spool_publish(spool, error);
}

static qosopt_status run(qo_profile *profiles, size_t count, const qo_settings *settings,
                         qo_error *error) {
    qo_progress progress = {.quiet = settings->quiet};
    qo_spool spool = {.folder = settings->folder};
    const qosopt_status status = profile_all(profiles, count, settings, &progress, &spool, error);
    const unsigned backup = spool.backup;
    qo_spool_clear(&spool);
    qo_progress_clear(&progress);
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

static qosopt_status run_words(char *const *words, size_t word_count, qo_error *error) {
    if (word_count < QO_WORD_VIDEOS + 2 || strcmp(words[QO_WORD_VERSION], qosopt_version()) != 0)
        return qo_bad_input(error, (qo_place){.file = "qosopt-profile"},
                            "this is a part of qosopt %s\n  Run 'qosopt profile' of that version.",
                            qosopt_version());
    const qo_settings settings = {.folder = words[QO_WORD_FOLDER],
                                  .passes = (int)strtol(words[QO_WORD_PASSES], NULL, 10),
                                  .patterns = (int)strtol(words[QO_WORD_PATTERNS], NULL, 10),
                                  .seed = strtoull(words[QO_WORD_SEED], NULL, 10),
                                  .ceiling = strtod(words[QO_WORD_CEILING], NULL),
                                  .show_drops = *words[QO_WORD_SHOW_DROPS],
                                  .quiet = *words[QO_WORD_QUIET]};
    const size_t count = (word_count - QO_WORD_VIDEOS) / 2;
    qo_profile *const profiles = calloc(count, sizeof *profiles);
    if (!profiles)
        return qo_no_memory(error);
    for (size_t i = 0; i < count; i++) {
        char *const *const pair = words + QO_WORD_VIDEOS + 2 * i;
        profiles[i] = (qo_profile){.path = pair[0], .reference = *pair[1] ? pair[1] : NULL};
        qo_name_profile(profiles, i);
    }
    const qosopt_status status = run(profiles, count, &settings, error);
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
