/* The commands, and the options that they share. */
#include "command.h"

extern const qo_command qo_command_optimise;
extern const qo_command qo_command_analyse;
extern const qo_command qo_command_capacity;
extern const qo_command qo_command_sweep;
extern const qo_command qo_command_merge;
extern const qo_command qo_command_report;
extern const qo_command qo_command_verify;
extern const qo_command qo_command_export;
extern const qo_command qo_command_check;
extern const qo_command qo_command_apply;
extern const qo_command qo_command_profile;
extern const qo_command qo_command_record;
extern const qo_command qo_command_inspect;
extern const qo_command qo_command_import;

const qo_command *const qo_commands[] = {
    &qo_command_optimise, /* in the order of the help */
    &qo_command_analyse,  &qo_command_capacity,
    &qo_command_sweep,    &qo_command_merge,
    &qo_command_report,   &qo_command_verify,
    &qo_command_export,   &qo_command_check,
    &qo_command_apply,    &qo_command_profile,
    &qo_command_record,   &qo_command_inspect,
    &qo_command_import,   NULL,
};

const qo_option qo_option_format = {"--format", NULL, "FORMAT",
                                    "table, json or csv; by default the extension of -o, or table"};
const qo_option qo_option_output = {"--output", "-o", "FILE", "Write to FILE"};
const qo_option qo_option_set = {"--set", NULL, "PATH=VALUE",
                                 "Change a value of the scenario; may be repeated"};
const qo_option qo_option_solver = {"--solver", NULL, "NAME", "Use this solver for every task"};
const qo_option qo_option_resolution = {"--resolution", NULL, "TIME",
                                        "Solve every task in time steps of TIME, such as 10us"};
const qo_option qo_option_jobs = {"--jobs", "-j", "N",
                                  "Compute on N threads; by default one for each CPU"};
const qo_option qo_option_stats = {"--stats", NULL, NULL,
                                   "Report the time and work spent, on standard error"};
const qo_option qo_option_quiet = {"--quiet", "-q", NULL, "Print only the result and errors"};
const qo_option qo_option_help = {"--help", "-h", NULL, "Show this help"};
const qo_option qo_option_version = {"--version", NULL, NULL, "Show the version"};
