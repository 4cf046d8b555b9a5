#include "arguments.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern const qo_command qo_command_optimise;
extern const qo_command qo_command_analyse;
extern const qo_command qo_command_capacity;
extern const qo_command qo_command_fleet;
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
    &qo_command_analyse,  &qo_command_capacity, &qo_command_fleet,
    &qo_command_sweep,    &qo_command_merge,    &qo_command_report,
    &qo_command_verify,   &qo_command_export,   &qo_command_check,
    &qo_command_apply,    &qo_command_profile,  &qo_command_record,
    &qo_command_inspect,  &qo_command_import,   NULL,
};

static const qo_option *const ALWAYS[] = {&qo_option_help, &qo_option_version, NULL};

typedef bool (*option_test)(const qo_option *option, const char *word);

static bool is_option(const char *word) {
    return word[0] == '-' && word[1] != '\0';
}

/* The value in "--jobs=2" or "-j2", or NULL. */
static const char *attached_value(const char *word) {
    if (word[1] != '-')
        return word[2] ? word + 2 + (word[2] == '=') : NULL;
    const char *const equals = strchr(word, '=');
    return equals ? equals + 1 : NULL;
}

static bool is_named(const qo_option *option, const char *word) {
    const size_t length = strcspn(word, "=");
    return strlen(option->name) == length && strncmp(word, option->name, length) == 0;
}

static bool is_spelt(const qo_option *option, const char *word) {
    /* "-output" is a slip, and must not write to a file called "utput". */
    const bool lacks_dash = strstr(word, option->name + 1) == word;
    return is_named(option, word) || (option->letter && strncmp(word, option->letter, 2) == 0 &&
                                      !lacks_dash && (option->value || !word[2]));
}

static bool is_misspelt(const qo_option *option, const char *word) {
    char bare[64];
    word += strspn(word, "-");
    snprintf(bare, sizeof bare, "%.*s", (int)strcspn(word, "="), word);
    return qosopt_text_resembles(bare, option->name + 2);
}

static const qo_option *find_in(const qo_option *const *options, option_test test,
                                const char *word) {
    while (*options && !test(*options, word))
        options++;
    return *options;
}

/* Among the command's options, or those of all commands when it is NULL. */
static const qo_option *find_option(const qo_command *command, option_test test, const char *word) {
    const qo_option *option = NULL;
    for (const qo_command *const *each = qo_commands; *each && !option; each++)
        if (!command || *each == command)
            option = find_in((*each)->options, test, word);
    return option ? option : find_in(ALWAYS, test, word);
}

static bool has_begun_program(const qo_call *call) {
    return (call->command == &qo_command_record && qo_operand(call, 0)) ||
           (call->command == &qo_command_apply && qo_operand(call, 1));
}

static qo_exit unknown_option(const qo_call *call, const char *word) {
    const int length = (int)strcspn(word, "=");
    if (word[1] != '-' && has_begun_program(call))
        return qo_usage_error(call, "unknown option '%.*s'; put -- before the program to run",
                              length, word);
    if (call->command && find_option(NULL, is_spelt, word))
        return qo_usage_error(call, "%s has no option '%.*s'", call->command->name, length, word);
    if (strcmp(word, "--json") == 0 || strcmp(word, "--csv") == 0)
        return qo_usage_error(call, "unknown option '%s'; did you mean '--format %s'?", word,
                              word + 2);
    const qo_option *const meant = find_option(call->command, is_misspelt, word);
    if (meant)
        return qo_usage_error(call, "unknown option '%.*s'; did you mean '%s'?", length, word,
                              meant->name);
    return qo_usage_error(call, "unknown option '%.*s'", length, word);
}

/* Steps `*at` over the value when that is a word of its own. */
static qo_exit take_option(qo_call *call, char *const *words, size_t count, size_t *at) {
    const qo_option *const option = find_option(call->command, is_spelt, words[*at]);
    if (!option)
        return unknown_option(call, words[*at]);
    const char *value = attached_value(words[*at]);
    if (value && !option->value)
        return qo_usage_error(call, "%s takes no value", option->name);
    if (!value && option->value && *at + 1 < count && strncmp(words[*at + 1], "--", 2) != 0)
        value = words[++*at];
    if (option->value && (!value || !*value))
        return qo_usage_error(call, "%s needs a value: %s %s", option->name, option->name,
                              option->value);
    call->arguments[call->argument_count++] = (qo_argument){option, value ? value : ""};
    return QO_EXIT_DONE;
}

static qo_exit take_command(qo_call *call, const char *word) {
    if (strcmp(word, "help") == 0) {
        call->arguments[call->argument_count++] = (qo_argument){&qo_option_help, ""};
        return QO_EXIT_DONE;
    }
    const char *meant = NULL;
    for (const qo_command *const *each = qo_commands; *each; each++) {
        const char *const alias = (*each)->alias ? (*each)->alias : (*each)->name;
        if (strcmp(word, (*each)->name) == 0 || strcmp(word, alias) == 0) {
            call->command = *each;
            return QO_EXIT_DONE;
        }
        if (qosopt_text_resembles(word, (*each)->name) || qosopt_text_resembles(word, alias))
            meant = (*each)->name;
    }
    if (meant)
        return qo_usage_error(call, "unknown command '%s'; did you mean '%s'?", word, meant);
    if (strpbrk(word, "./"))
        return qo_usage_error(call, "a command comes first, as in 'qosopt optimise %s'", word);
    return qo_usage_error(call, "unknown command '%s'", word);
}

/* An option before the command was looked up among all commands. It becomes this command's own. */
static qo_exit adopt_options(qo_call *call) {
    for (size_t i = 0; i < call->argument_count; i++) {
        const qo_option *const given = call->arguments[i].option;
        if (!given)
            continue;
        call->arguments[i].option = find_option(call->command, is_named, given->name);
        if (!call->arguments[i].option)
            return unknown_option(call, given->name);
    }
    return QO_EXIT_DONE;
}

static qo_exit check_operands(const qo_call *call) {
    const qo_command *const command = call->command;
    if (qo_value_of(call, &qo_option_help) || qo_value_of(call, &qo_option_version))
        return QO_EXIT_DONE;
    if (!command)
        return qo_usage_error(call, "no command given; 'qosopt record' measures a program, and "
                                    "'qosopt capacity' says how many fit");
    if (!qo_operand(call, 0) && !command->optional_operand)
        return qo_usage_error(call, "%s needs a %s", command->name, command->operand);
    if (qo_operand(call, 1) && !command->many_operands)
        return qo_usage_error(call, "%s takes one %s, but '%s' follows '%s'", command->name,
                              command->operand, qo_operand(call, 1), qo_operand(call, 0));
    return QO_EXIT_DONE;
}

qo_exit qo_parse_arguments(qo_call *call, char *const *words, size_t count) {
    call->arguments = calloc(count + 1, sizeof *call->arguments);
    call->values = calloc(count + 1, sizeof *call->values);
    if (!call->arguments || !call->values)
        return qo_out_of_memory();
    bool options_ended = false;
    for (size_t at = 0; at < count; at++) {
        if (!options_ended && strcmp(words[at], "--") == 0)
            options_ended = true;
        else if (!options_ended && is_option(words[at]))
            QO_STEP(take_option(call, words, count, &at));
        else if (!call->command)
            QO_STEP(take_command(call, words[at]));
        else
            call->arguments[call->argument_count++] = (qo_argument){NULL, words[at]};
    }
    QO_STEP(adopt_options(call));
    return check_operands(call);
}
