#include "support/scratch.h"

#include "support/process.h"

#include <criterion/criterion.h>
#include <dirent.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[PATH_MAX];

void qo_scratch_enter(void) {
    const char *const base = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/qosopt-test-XXXXXX", base && *base == '/' ? base : "/tmp");
    cr_assert(mkdtemp(folder) && chdir(folder) == 0, "cannot work in %s", folder);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void qo_scratch_leave(void) {
    if (*folder)
        nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    *folder = '\0';
}

size_t qo_scratch_count(void) {
    DIR *const listing = opendir(folder);
    cr_assert_not_null(listing);
    size_t count = 0;
    while (readdir(listing))
        count++;
    closedir(listing);
    return count - 2;
}

void qo_scratch_write(const char *path, const char *text) {
    FILE *const file = fopen(path, "w");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

char *qo_scratch_read(const char *path) {
    FILE *const file = fopen(path, "r");
    cr_assert_not_null(file, "cannot read %s", path);
    char *text = NULL;
    size_t size = 0;
    FILE *const copy = open_memstream(&text, &size);
    cr_assert_not_null(copy);
    for (int byte = getc(file); byte != EOF; byte = getc(file))
        putc(byte, copy);
    fclose(copy);
    fclose(file);
    return text;
}

void qo_scratch_expect(const char *path, const char *text) {
    char *const whole = qo_scratch_read(path);
    cr_expect(qo_says(whole, text), "no '%s' in %s:\n%s", text, path, whole);
    free(whole);
}
