#include "arguments.h"
#include "base/unicode.h"
#include "base/units.h"

#include <stdio.h>

/* Ends a line that already has `used` characters. */
static void explain(int used, const char *explanation) {
    enum {
        MARGIN = 26
    };
    if (used > MARGIN - 2) {
        putchar('\n');
        used = 0;
    }
    qo_text text = {0};
    qo_text_wrapped(&text, qo_label_of("%*s", MARGIN, "").text, MARGIN, explanation);
    fputs(text.failed ? "\n" : qo_text_string(&text) + used, stdout);
    qo_text_clear(&text);
}

static void print_option(const qo_option *option) {
    int used = option->letter ? printf("  %s, ", option->letter) : printf("      ");
    used += printf("%s%s%s", option->name, option->value ? " " : "",
                   option->value ? option->value : "");
    explain(used, option->help);
}

/* Scripts may give it to any command, so it is taken where it changes nothing. */
static bool is_idle(const qo_command *command, const qo_option *option) {
    return option == &qo_option_jobs && command->is_serial;
}

static void print_command(const qo_command *command) {
    printf("Usage: qosopt %s %s%s [OPTION...]\n\n%s\nOptions:\n", command->name, command->operand,
           command->many_operands && !command->optional_operand ? "..." : "", command->description);
    for (const qo_option *const *option = command->options; *option; option++)
        if (!is_idle(command, *option))
            print_option(*option);
    print_option(&qo_option_help);
}

static void print_overview(void) {
    puts("Usage: qosopt COMMAND [OPTION...]\n\n"
         "Finds how many video streams, or other soft real-time tasks, fit on a machine,\n"
         "and shares its CPU time among them as SCHED_DEADLINE budgets or cgroup shares.\n"
         "Start with 'record', which measures a program and writes a scenario for it.\n\n"
         "A SCENARIO is a YAML file that describes the CPUs and the tasks. A task's budget\n"
         "is the CPU time reserved for it in each period. Its floor is the least quality\n"
         "or on-time rate, or the longest freeze, that is acceptable. The cap is the share\n"
         "of each CPU that the budgets may add up to.\n\n"
         "Commands:");
    for (const qo_command *const *command = qo_commands; *command; command++)
        explain(printf("  %s %s%s", (*command)->name, (*command)->operand,
                       (*command)->many_operands && !(*command)->optional_operand ? "..." : ""),
                (*command)->summary);
    puts("\nOptions:");
    print_option(&qo_option_help);
    print_option(&qo_option_version);
    puts("\nExit status:\n"
         "  0  Done, and every requirement holds\n"
         "  1  The run failed\n"
         "  2  Bad usage or input\n"
         "  3  A floor, the cap or a kernel rule is broken, or a real run did worse");
    puts("\n'qosopt COMMAND --help' shows a command's options and examples.");
}

static qo_exit flush(void) {
    const bool failed = fflush(stdout) != 0 || ferror(stdout);
    return failed ? qo_system_error("write", "standard output") : QO_EXIT_DONE;
}

qo_exit qo_print_help(const qo_call *call) {
    if (call->command)
        print_command(call->command);
    else
        print_overview();
    return flush();
}

qo_exit qo_print_version(void) {
    printf("qosopt %s\n", qosopt_version());
    return flush();
}
