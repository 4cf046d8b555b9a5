/* A task's `video`: a file's name, or a mapping that also says how to score its pictures. */
#include "input/scenario/build.h"

static qosopt_status read_stream(qo_field field, void *target, qo_error *error) {
    qo_video *const video = target;
    QO_TRY(qo_read_whole(field, 0, 9999, &video->stream, error));
    video->stream++;
    return QOSOPT_OK;
}

static const qo_key TABLE[] = {
    {"file", QO_AS_TEXT(qo_video, path), .required = true},
    {"reference", QO_AS_TEXT(qo_video, reference)},
    {"ceiling", QO_AS_NUMBER(qo_video, ceiling, 1, 200)},
    {"stream", .read = read_stream},
};

const qo_keys qo_video_keys = {
    "`video`", "`video: news.mp4` or `video: {file: news.mp4, reference: news.y4m}`",
    QO_KEYS(TABLE)};

static qosopt_status resolve(qo_build *build, const char **path) {
    const char *const name = *path;
    if (!name)
        return QOSOPT_OK;
    qo_text text = {0};
    qo_text_printf(&text, "%s%s", name[0] == '/' ? "" : build->directory, name);
    *path = text.failed ? NULL : qo_arena_copy(&build->scenario->arena, qo_text_string(&text));
    qo_text_clear(&text);
    return *path ? QOSOPT_OK : qo_no_memory(build->error);
}

qosopt_status qo_read_video(qo_build *build, const qo_node *node, qo_video *video) {
    qo_field fields[QO_COUNT_OF(TABLE)];
    if (node && node->kind == QO_MAP)
        QO_TRY(qo_read_map(&qo_video_keys, node, fields, video, build->error));
    else
        QO_TRY(qo_read_text((qo_field){.name = "video", .node = node}, &video->path, build->error));
    QO_TRY(resolve(build, &video->path));
    return resolve(build, &video->reference);
}
