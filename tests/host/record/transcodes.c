/* Real media programs get the picture's rate, or are asked for it. */
#include "export/fixture.h"

#include <math.h>

TestSuite(record_transcodes, .init = qo_scratch_enter, .fini = qo_scratch_leave);

static void expect_rate(const char *command, double fps) {
    qo_process run = QO_RUN("record", "-o", "out", "--duration=4s", "--", "sh", "-c", command);
    cr_assert_eq(run.code, 0, "%s", run.err);
    cr_expect(!strstr(run.err, "ended"), "%s", run.err);
    const char *const rate = strstr(run.err, "(rate: ");
    const char *const period = strstr(run.err, "(period: ");
    const double found = rate     ? strtod(rate + strlen("(rate: "), NULL)
                         : period ? 1e6 / strtod(period + strlen("(period: "), NULL)
                                  : 0;
    const double ntsc = found > 1000 ? 1001 : 1;
    cr_expect(fabs(found / ntsc / fps - 1) < 0.01 || strstr(run.err, "--rate"), "%s", run.err);
    qo_process_clear(&run);
}

/* The pictures are so small that the sound takes as much time. */
#define FFMPEG_WITH(SOUND)                                                                         \
    "ffmpeg -v error -re -f lavfi -i testsrc2=size=160x90:rate=30 -re -f lavfi -i " SOUND          \
    " -c:v mpeg4 -f null -"

Test(record_transcodes, ffmpeg_with_aac) {
    need_program("ffmpeg");
    expect_rate(FFMPEG_WITH("sine=sample_rate=44100 -c:a aac"), 30);
}

Test(record_transcodes, ffmpeg_with_opus) {
    need_program("ffmpeg");
    expect_rate(FFMPEG_WITH("sine=sample_rate=48000:samples_per_frame=960 -c:a libopus"), 30);
}

Test(record_transcodes, gstreamer_with_vorbis) {
    need_program("gst-launch-1.0");
    /* Its first run on a machine spends seconds on listing the plug-ins. */
    qo_process_expect(COMMAND("gst-inspect-1.0", "--exists", "theoraenc"), 0, NULL, NULL);
    expect_rate("gst-launch-1.0 -q videotestsrc is-live=true ! "
                "video/x-raw,width=320,height=180,framerate=25/1 ! theoraenc ! fakesink "
                "audiotestsrc is-live=true ! audioconvert ! vorbisenc ! fakesink",
                25);
}
