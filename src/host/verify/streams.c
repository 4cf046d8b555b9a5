#include "host/verify/schedule.h"

#include <qosopt/context.h>

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Beside `file` in a build, and otherwise where it is installed, seen from a program or a library.
 * It stays loaded, because libav keeps a pointer to its log function. */
static void *open_near(const char *file) {
    static const char *const places[] = {"", "/../libexec/qosopt", "/../../libexec/qosopt"};
    const char *const slash = strrchr(file, '/');
    void *library = NULL;
    for (size_t i = 0; slash && file[0] == '/' && !library && i < sizeof places / sizeof *places;
         i++) {
        char path[PATH_MAX];
        qo_format(path, sizeof path, "%.*s%s/" QO_VIDEO_MODULE_FILE, (int)(slash - file), file,
                  places[i]);
        library = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    }
    return library;
}

static qosopt_status load_module(qo_streams *streams, const qo_task *task, qo_error *error) {
    static const char inside_this_library = 0;
    Dl_info library;
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0)
        streams->library = open_near(program);
    if (!streams->library && dladdr(&inside_this_library, &library))
        streams->library = open_near(library.dli_fname);
    streams->module = streams->library ? dlsym(streams->library, QO_VIDEO_MODULE_SYMBOL) : NULL;
    if (streams->module && strcmp(streams->module->version(), qosopt_version()) == 0)
        return QOSOPT_OK;
    streams->module = NULL;
    return qo_failed(error,
                     "task '%s' has a `video`, and " QO_VIDEO_MODULE_FILE
                     ", which decodes it, cannot be loaded\n"
                     "  Install libavcodec-dev, libavformat-dev and libswscale-dev and build "
                     "again, or replay the trace with --set 'tasks.*.video=null'.",
                     task->name);
}

qosopt_status qo_streams_load(qo_streams *streams, const qosopt_scenario *scenario,
                              qosopt_time duration, qo_error *error) {
    streams->sequences = calloc(scenario->task_count, sizeof(void *));
    if (!streams->sequences)
        return qo_no_memory(error);
    streams->count = scenario->task_count;
    for (size_t i = 0; i < scenario->task_count; i++) {
        const qo_task *const task = &scenario->tasks[i];
        if (!task->video.path)
            continue;
        if (access(task->video.path, F_OK) != 0)
            return qo_bad_input(
                error, task->place,
                "the video of task '%s' is not at %s\n"
                "  Fix `video`, or replay the trace with --set 'tasks.*.video=null'.",
                task->name, task->video.path);
        if (!streams->module)
            QO_TRY(load_module(streams, task, error));
        const size_t frames = (size_t)(duration / qo_task_frame_time(task) + 30) * task->count;
        QO_TRY(streams->module->load(&task->video, frames, &streams->sequences[i], error));
    }
    return QOSOPT_OK;
}

void qo_streams_clear(qo_streams *streams) {
    for (size_t i = 0; streams->module && i < streams->count; i++)
        streams->module->unload(streams->sequences[i]);
    free((void *)streams->sequences);
    if (streams->library)
        dlclose(streams->library);
    *streams = (qo_streams){0};
}

qosopt_status qo_streams_attach(const qo_streams *streams, const qosopt_scenario *scenario,
                                qo_schedules *schedules, qo_error *error) {
    for (qo_schedule *schedule = schedules->at; schedule < schedules->at + schedules->count;
         schedule++) {
        const struct qo_video_sequence *const sequence =
            streams->sequences[schedule->reservation->task - scenario->tasks];
        if (!sequence)
            continue;
        schedule->cpu_times =
            qo_arena_alloc(&schedules->arena, schedule->count, sizeof *schedule->cpu_times);
        if (!schedule->cpu_times)
            return qo_no_memory(error);
        schedule->module = streams->module;
        QO_TRY(schedule->module->start(sequence, schedule->start, &schedule->decoder, error));
    }
    return QOSOPT_OK;
}

/* As `profile` has it. Against the clip's own decode, the top of its table is the ceiling. */
static double ceiling_of(const qo_task *task) {
    if (task->video.ceiling > 0)
        return task->video.ceiling;
    return task->video.reference    ? 100
           : qo_promises_psnr(task) ? qo_quality_at(&task->quality, 1)
                                    : 50;
}

static qosopt_status score_copies(const struct qo_video_sequence *sequence,
                                  const qo_schedule *schedules, qo_trial *trials, qo_error *error) {
    const qo_task *const task = schedules->reservation->task;
    qo_playback *const playbacks = calloc(task->count, sizeof *playbacks);
    if (!playbacks)
        return qo_no_memory(error);
    for (size_t i = 0; i < task->count; i++)
        playbacks[i] = (qo_playback){schedules[i].start, trials[i].jobs, schedules[i].on_time, 0};
    const qosopt_status status =
        schedules->module->score(sequence, ceiling_of(task), playbacks, task->count, error);
    for (size_t i = 0; i < task->count; i++)
        trials[i].decoded.psnr = playbacks[i].psnr;
    free(playbacks);
    return status;
}

qosopt_status qo_streams_score(const qo_streams *streams, const qosopt_scenario *scenario,
                               const qo_schedules *schedules, qo_trial *trials, qo_error *error) {
    for (size_t i = 0, first = 0; i < scenario->task_count; first += scenario->tasks[i++].count)
        if (streams->sequences[i])
            QO_TRY(
                score_copies(streams->sequences[i], &schedules->at[first], &trials[first], error));
    return QOSOPT_OK;
}
