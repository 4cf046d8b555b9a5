/* Opens reports in headless Chromium at a phone's width, and asks the DOM what became of them. */
#include "fixture.h"
#include "support/process.h"
#include "support/scratch.h"

#include <stdlib.h>
#include <unistd.h>

TestSuite(report_browser, .init = qo_scratch_enter, .fini = qo_scratch_leave);

#define SCRIPT "</title></svg><script>document.title=1</script>"
#define IMAGE "\"><img src=x onerror=alert(1)>&amp;<!--"
#define LONG "WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW"

static const char HOSTILE[] =
    "name: '" SCRIPT "'\nresolution: 100us\n"
    "defaults: {period: 10ms, min_probability: 50%, execution: {uniform: {min: 1ms, max: 2ms}}}\n"
    "tasks:\n  - name: '" SCRIPT "'\n  - name: '" IMAGE "'\n  - name: " LONG "\n"
    "  - name: \"%s%n\\u202e\"\n";

/* The answer is percent-encoded, to come through the serialised DOM unchanged. */
static const char INSPECTOR[] =
    "<!DOCTYPE html><iframe src=0.html width=390></iframe><iframe src=1.html width=390></iframe>"
    "<iframe src=2.html width=390></iframe><iframe src=3.html width=390></iframe><script>\n"
    "const known = 'html head meta title style body main section article div p span small b i bdi "
    "a h1 h2 h3 ul li code samp table thead tbody tr th td figure figcaption svg g path rect line "
    "circle text'.split(' ');\n"
    "onload = () => document.body.textContent = 'ANSWER=' + encodeURIComponent(JSON.stringify(\n"
    "  Array.from(document.querySelectorAll('iframe'), ({contentDocument: page}) => {\n"
    "    const all = Array.from(page.querySelectorAll('*'));\n"
    "    const root = page.documentElement;\n"
    "    return {heading: page.querySelector('h1').textContent, text: page.body.textContent,\n"
    "      strangers: all.filter(e => !known.includes(e.localName) || e.getAttributeNames().some(\n"
    "        a => /^(on|src)/.test(a) || a == 'href' && e.getAttribute(a)[0] != '#')).length,\n"
    "      overflow: Math.max(...[root, ...page.querySelectorAll('.sheet')].map(\n"
    "        e => e.scrollWidth - e.clientWidth)),\n"
    "      plots: all.filter(e => e.matches('figure > svg') && e.clientHeight > 150).length,\n"
    "      policy: page.querySelector('meta[http-equiv]').content};\n"
    "  }))) + ';';\n</script>";

static json_t *decode(char *text) {
    char *out = text;
    for (const char *at = text; *at && *at != ';'; at++) {
        if (*at == '%' && at[1] && at[2]) {
            *out++ = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        } else {
            *out++ = *at;
        }
    }
    return json_loadb(text, (size_t)(out - text), 0, NULL);
}

/* A snap cannot read the temporary folder. */
static bool has_chromium(void) {
    qo_process found = qo_shell("command -v chromium");
    const bool usable = found.code == 0 && !strstr(found.out, "/snap/");
    qo_process_clear(&found);
    return usable;
}

#define CHROMIUM                                                                                   \
    "HOME=$PWD exec chromium --headless --disable-gpu --disable-quic --no-first-run "              \
    "--disable-background-networking --disable-component-update --disable-sync "                   \
    "--user-data-dir=profile --allow-file-access-from-files --dump-dom \"$PWD/inspector.html\""

static json_t *inspect_pages(void) {
    qo_scratch_write("inspector.html", INSPECTOR);
    qo_process browser = qo_shell(geteuid() == 0 ? CHROMIUM " --no-sandbox" : CHROMIUM);
    char *const answer = strstr(browser.out, "ANSWER=%5B");
    cr_assert(answer, "%s%s", browser.out, browser.err);
    json_t *const pages = decode(answer + strlen("ANSWER="));
    qo_process_clear(&browser);
    return pages;
}

static void check_page(const json_t *page, size_t index, json_int_t plots) {
    const char *heading = NULL;
    const char *text = NULL;
    const char *policy = NULL;
    json_int_t strangers = 0;
    json_int_t overflow = 0;
    json_int_t drawn = 0;
    cr_assert_eq(json_unpack((json_t *)page, "{s:s, s:s, s:s, s:I, s:I, s:I}", "heading", &heading,
                             "text", &text, "policy", &policy, "strangers", &strangers, "overflow",
                             &overflow, "plots", &drawn),
                 0);
    cr_expect(strcmp(heading, SCRIPT) == 0, "page %zu", index);
    cr_expect_eq(strangers, 0, "page %zu", index);
    cr_expect_eq(overflow, 0, "page %zu is wider than a phone", index);
    cr_expect_eq(drawn, plots, "page %zu", index);
    EXPECT_IN(policy, "default-src 'none'");
    EXPECT_IN(text, IMAGE);
    EXPECT_IN(text, "%s%n\\u202e");
    EXPECT_IN(text, "SHA-256");
}

Test(report_browser, hostile_names_stay_text) {
    if (!has_chromium())
        cr_skip_test("chromium is not on PATH");
    static const char names[] = "name='" SCRIPT "','" IMAGE "'";
    qo_scratch_write("<i>.yaml", HOSTILE);
    qo_process_expect(QO_RUN("report", "<i>.yaml", "-o", "0.html"), 0, "", NULL);
    qo_process_expect(
        QO_RUN("report", "<i>.yaml", "--set", "platform.bandwidth=10%", "-o", "1.html"), 3, "",
        NULL);
    qo_process_expect(
        QO_RUN("report", "<i>.yaml", "--vary", "platform.bandwidth=10%,90%", "-o", "2.html"), 0, "",
        NULL);
    qo_process_expect(QO_RUN("report", "<i>.yaml", "--vary", "platform.bandwidth=10%,90%", "--vary",
                             names, "-o", "3.html"),
                      0, "", NULL);
    static const json_int_t plots[] = {4 * 4 + 2, 4 * 4, 5, 3};
    json_t *const pages = inspect_pages();
    cr_assert_eq(json_array_size(pages), 4);
    for (size_t i = 0; i < 4; i++)
        check_page(json_array_get(pages, i), i, plots[i]);
    json_decref(pages);
}
