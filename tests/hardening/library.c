/* What the library promises its host: it survives a failed allocation, never prints or exits, and
 * keeps no state of its own. */
#include "support/process.h"

#include <criterion/criterion.h>
#include <fnmatch.h>
#include <regex.h>
#include <stdio.h>
#include <string.h>

static qo_process run_allocations(const char *word) {
    return qo_process_run((qo_wiring){0},
                          (const char *[]){(BINARY_DIR "/qosopt_allocations"), word, NULL});
}

Test(hardened_library, survives_each_failed_allocation) {
    qo_process names = run_allocations("list");
    cr_assert(names.code == 0 && *names.out, "%s", names.err);
    char *rest = NULL;
    for (char *name = strtok_r(names.out, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest))
        qo_process_expect(run_allocations(name), 0, " allocations\n", "");
    qo_process_clear(&names);
}

/* `present` shows that the tool has listed what it should. A line is exempt when its file and its
 * symbol, with a space between, match `allowed`. */
static void expect_no_symbol(const char *option, const char *pattern, const char *present,
                             const char *allowed) {
    qo_process listed = qo_process_run(
        (qo_wiring){0}, (const char *[]){"nm", "--format=sysv", option, (LIBRARY_FILE), NULL});
    cr_assert(listed.code == 0 && strstr(listed.out, present), "%s", listed.err);
    regex_t forbidden;
    cr_assert_eq(regcomp(&forbidden, pattern, REG_EXTENDED | REG_NOSUB), 0);
    char *rest = NULL;
    const char *member = "";
    for (char *line = strtok_r(listed.out, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        member = strstr(line, "ymbols from ") ? line : member;
        char both[1024];
        snprintf(both, sizeof both, "%s %s", member, line);
        if (fnmatch(allowed, both, FNM_EXTMATCH) != 0)
            cr_expect(regexec(&forbidden, line, 0, NULL, 0) != 0, "%s", line);
    }
    regfree(&forbidden);
    qo_process_clear(&listed);
}

/* The keeper of a recorded command is a process of its own, which ends that command and itself. */
Test(hardened_library, imports_nothing_that_prints_or_exits) {
    expect_no_symbol(
        "--undefined-only",
        "^_*(v?[fd]?w?printf|f?putw?[sc]|putchar|fwrite|p?writev?|perror|psignal|"
        "v?syslog|v?(err|warn)x?|error|stdout|stderr|glp_printf|glp_print_[a-z]*|"
        "[Ee]xit|quick_exit|pthread_exit|abort|assert_fail|raise|kill|signal|sigaction|"
        "setlocale|chdir|setenv)(_chk|_unlocked)?[ |]",
        "calloc",
        "@(*@(sweep_file|system_files).c.o*: write |*keeper.c.o*: @(write|signal|kill|_exit) )*");
}

Test(hardened_library, has_no_writable_data) {
#ifdef __SANITIZE_ADDRESS__
    cr_skip_test("the sanitizers add data of their own");
#endif
    expect_no_symbol(
        "--defined-only",
        "(OBJECT|TLS)\\|.*\\|(\\.t?bss.*|\\.tdata.*|\\.data(\\.rel(\\.local)?)?|\\*COM\\*)$",
        "|.data.rel.ro", "*lapack.c.o*: blas_lock *");
}
