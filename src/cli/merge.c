#include "destination.h"

static qo_exit check_extension(const qo_call *call, qosopt_format held) {
    static const char *const names[] = {[QOSOPT_FORMAT_TABLE] = "a table",
                                        [QOSOPT_FORMAT_JSON] = "JSON",
                                        [QOSOPT_FORMAT_CSV] = "CSV"};
    qosopt_format named = QOSOPT_FORMAT_TABLE;
    QO_STEP(qo_choose_format(call, &named));
    if (named == QOSOPT_FORMAT_TABLE || named == held)
        return QO_EXIT_DONE;
    return qo_refuse_file(
        qo_output_path(call),
        "this name promises %s, but the shards hold %s, and merge does not convert\n"
        "  Name another file, or run the shards with that format.",
        names[named], names[held]);
}

static bool show_note(void *data, qosopt_sweep_event event, size_t count,
                      const qosopt_result *result, const char *note) {
    (void)count;
    (void)result;
    if (event == QOSOPT_SWEEP_NOTE)
        qo_remark(data, "%s", note);
    return true;
}

static qo_exit run(qo_call *call) {
    qosopt_shards *shards = NULL;
    QO_STEP(qo_open_sweep_output(call));
    qosopt_sweep_output_listen(call->output, show_note, call);
    QO_CHECK(call, qosopt_shards_read(call->context, qo_all_values(call, NULL), &shards));
    qo_exit code = check_extension(call, qosopt_shards_format(shards));
    if (code == QO_EXIT_DONE)
        code = qo_check(call, qosopt_shards_merge(call->context, shards, call->output));
    qosopt_shards_free(shards);
    return code;
}

const qo_command qo_command_merge = {
    .name = "merge",
    .operand = "SHARD",
    .many_operands = true,
    .is_serial = true,
    .summary = "Join the shards of a sweep",
    .description =
        "Joins the files of 'qosopt sweep --shard K/N', named in any order, into what one\n"
        "run would have written, in the same format. Nothing is written if a shard is\n"
        "missing, repeated, unfinished or from another sweep.\n"
        "\n"
        "Example:\n"
        "  qosopt merge part-*.csv -o all.csv\n",
    .options = QO_OPTIONS(&qo_option_output, QO_COMMON_OPTIONS),
    .run = run,
};
