#include "cli/fixture.h"

#include <qosopt/qosopt.h>

#include <string.h>

TestSuite(cli_usage, .init = enter_box, .fini = qo_scratch_leave);

Test(cli_usage, help_and_version_go_to_standard_output) {
    qo_process_expect(QO_RUN("--help"), 0, "  analyse SCENARIO", "");
    qo_process_expect(QO_RUN("help"), 0, "Commands:", "");
    qo_process_expect(QO_RUN("help", "analyze"), 0, "Usage: qosopt analyse SCENARIO", "");
    qo_process_expect(QO_RUN("optimise", "absent.yaml", "-h"), 0, "--set PATH=VALUE", "");
    qo_process_expect(QO_RUN("--version"), 0, qosopt_version(), "");
}

Test(cli_usage, a_person_at_a_terminal_is_told_what_was_written) {
    qo_process_expect(qo_shell("script -qec \"'$0' report box.yaml -o r.html\" /dev/null"), 0,
                      "Wrote r.html: the tasks fit.", "");
    qo_process_expect(qo_shell("script -qec \"'$0' export box.yaml --to chrt -o r.sh\" /dev/null"),
                      0, "Wrote r.sh: the tasks fit", "");
}

Test(cli_usage, help_lists_every_solver) {
    qosopt_context *const context = qosopt_context_new();
    cr_assert_not_null(qosopt_solver_at(context, 0));
    for (size_t i = 0; qosopt_solver_at(context, i); i++)
        qo_process_expect(QO_RUN("optimise", "--help"), 0, qosopt_solver_at(context, i)->name, "");
    qosopt_context_free(context);
}

Test(cli_usage, mistakes_get_exit_2_and_a_fix) {
    static const struct {
        const char *words[3];
        const char *message;
    } cases[] = {
        {{NULL}, "no command given"},
        {{"optmise", "box.yaml"}, "did you mean 'optimise'?"},
        {{"analzye"}, "did you mean 'analyse'?"},
        {{"frobnicate"}, "unknown command 'frobnicate'\n"},
        {{"box.yaml"}, "'qosopt optimise box.yaml'"},
        {{"optimise"}, "needs a SCENARIO\n  See 'qosopt optimise --help'"},
        {{"optimise", "box.yaml", "more.yaml"}, "takes one SCENARIO"},
        {{"optimise", "box.yaml", "--fromat=json"}, "'--fromat'; did you mean '--format'?"},
        {{"optimise", "box.yaml", "--res=1us"}, "did you mean '--resolution'?"},
        {{"optimise", "box.yaml", "-output"}, "did you mean '--output'?"},
        {{"optimise", "box.yaml", "--json"}, "did you mean '--format json'?"},
        {{"optimise", "box.yaml", "-x"}, "unknown option '-x'\n"},
        {{"record", "ffmpeg", "-i"}, "put -- before the program"},
        {{"optimise", "box.yaml", "--format"}, "--format needs a value"},
        {{"optimise", "-o", "--quiet"}, "--output needs a value"},
        {{"optimise", "box.yaml", "--format=xml"}, "use table, json or csv"},
        {{"optimise", "box.yaml", "--quiet=no"}, "takes no value"},
        {{"optimise", "box.yaml", "--jobs=-1"}, "needs a whole number"},
        {{"optimise", "box.yaml", "--jobs=99999999999999999999"}, "needs a whole number"},
        {{"optimise", "box.yaml", "--solver=exatc"}, "did you mean 'exact'?"},
        {{"optimise", "box.yaml", "--resolution=50"}, "--resolution=50: `resolution` has no unit"},
        {{"optimise", "box.yaml", "--set=period"}, "needs PATH=VALUE"},
        {{"optimise", "box.yaml", "--set=tasks.zebra.period=1ms"}, "zebra"},
        {{"optimise", "absent.yaml"}, "absent.yaml"},
        {{"analyse", "box.yaml"}, "box.yaml:3:"},
        {{"\x1b[2J"}, "'\\u001b[2J'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *const *const words = cases[i].words;
        qo_process_expect(QO_RUN(words[0], words[1], words[2]), 2, "", cases[i].message);
    }
    cr_expect_eq(qo_scratch_count(), 1);
}

Test(cli_usage, options_work_in_any_place_and_form) {
    qo_process usual = QO_RUN("optimise", "box.yaml", "--format", "csv");
    cr_assert_not_null(strstr(usual.out, "\nb,0,10000,10000,10000,4000,"), "%s", usual.err);
    qo_scratch_write("-box.yaml", BOX);
    qo_process_expect(QO_RUN("--format", "csv", "optimize", "box.yaml"), 0, usual.out, NULL);
    qo_process_expect(QO_RUN("optimise", "--format=json", "-j2", "box.yaml", "--format=csv"), 0,
                      usual.out, NULL);
    qo_process_expect(QO_RUN("optimise", "--format=csv", "-o", "-", "--", "-box.yaml"), 0,
                      usual.out, NULL);
    qo_process_expect(QO_RUN_WITH((qo_wiring){.input = BOX}, "optimise", "-", "--format=csv"), 0,
                      usual.out, NULL);
    qo_process_clear(&usual);
}

Test(cli_usage, the_help_keeps_its_column) {
    qo_process help = QO_RUN("sweep", "--help");
    cr_expect(strstr(help.out, "\n  -o, --output FILE       "), "%s", help.out);
    qo_process_expect(help, 0, "\n      --vary PATH=VALUES  ", "");
}

Test(cli_usage, all_help_fits_80_columns) {
    qo_process_expect(
        qo_shell("for command in '' $(\"$0\" --help | sed -n 's/^  \\([a-z]\\+\\) .*/\\1/p'); "
                 "do \"$0\" $command --help || echo failed >&2; done | wc -L"),
        0, "80\n", "");
}
