#include "arguments.h"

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
    printf("%*s%s\n", MARGIN - used, "", explanation);
}

static void print_option(const qo_option *option) {
    int used = option->letter ? printf("  %s, ", option->letter) : printf("      ");
    used += printf("%s%s%s", option->name, option->value ? " " : "",
                   option->value ? option->value : "");
    explain(used, option->help);
}

static void print_solvers(const qosopt_context *context) {
    puts("\nSolvers:");
    for (size_t i = 0; qosopt_solver_at(context, i); i++) {
        const qosopt_solver *const solver = qosopt_solver_at(context, i);
        explain(printf("  %s", solver->name), solver->summary ? solver->summary : "");
    }
}

static void print_command(const qosopt_context *context, const qo_command *command) {
    printf("Usage: qosopt %s %s%s [OPTION...]\n\n%s\nOptions:\n", command->name, command->operand,
           command->many_operands && !command->optional_operand ? "..." : "", command->description);
    bool solves = false;
    for (const qo_option *const *option = command->options; *option; option++) {
        print_option(*option);
        solves |= *option == &qo_option_solver;
    }
    print_option(&qo_option_help);
    if (solves)
        print_solvers(context);
}

static void print_overview(void) {
    puts("Usage: qosopt COMMAND [OPTION...]\n\n"
         "Shares CPU time among soft real-time tasks, such as video streams, as\n"
         "SCHED_DEADLINE budgets or as cgroup shares.\n\n"
         "A SCENARIO is a YAML file that describes the CPUs and the tasks. A task's budget\n"
         "is the CPU time reserved for it in each period. Its floor is the least quality or\n"
         "on-time rate, or the longest freeze, that is acceptable. The cap is the share of\n"
         "each CPU that the budgets may add up to.\n\n"
         "Commands:");
    for (const qo_command *const *command = qo_commands; *command; command++)
        explain(printf("  %s %s%s", (*command)->name, (*command)->operand,
                       (*command)->many_operands && !(*command)->optional_operand ? "..." : ""),
                (*command)->summary);
    puts("\nOptions:");
    print_option(&qo_option_help);
    print_option(&qo_option_version);
    puts("\n'qosopt COMMAND --help' shows a command's options and examples.");
}

static qo_exit flush(void) {
    const bool failed = fflush(stdout) != 0 || ferror(stdout);
    return failed ? qo_system_error("write", "standard output") : QO_EXIT_DONE;
}

qo_exit qo_print_help(const qo_call *call) {
    if (call->command)
        print_command(call->context, call->command);
    else
        print_overview();
    puts("\nExit status:\n"
         "  0  Done, and every requirement holds\n"
         "  1  The run failed\n"
         "  2  Bad usage or input\n"
         "  3  A floor, the cap or a kernel rule is broken, or a real run did worse");
    return flush();
}

qo_exit qo_print_version(void) {
    printf("qosopt %s\n", qosopt_version());
    return flush();
}
