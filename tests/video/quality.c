/* The quality table, against ffmpeg's psnr filter on clips with the same frames dropped. */
#include "fixture.h"

#include <math.h>

enum {
    FRAMES = 40,
    ROWS = 18
};

typedef struct table {
    double probability[ROWS], psnr[ROWS]; /* with independent drops */
    double worse[ROWS];
} table;

static table read_table(const char *path) {
    table read;
    cr_assert_eq(read_column(path, 0, read.probability, ROWS), ROWS);
    cr_assert_eq(read_column(path, 1, read.worse, ROWS), ROWS);
    cr_assert_eq(read_column(path, 2, read.psnr, ROWS), ROWS);
    cr_assert(read.probability[0] == 0 && read.probability[ROWS - 1] == 1);
    for (int row = 1; row < ROWS; row++)
        cr_assert(read.psnr[row] >= read.psnr[row - 1] && read.worse[row] >= read.worse[row - 1] &&
                  read.worse[row] <= read.psnr[row]);
    return read;
}

/* A chain of filters that shows the last frame that was on time, and scores it into a file. */
static void write_player(FILE *graph, int player, const double *draws, double miss) {
    fprintf(graph, "[0]settb=1,setpts=N,shuffleframes=0");
    for (int frame = 1, shown = 0; frame < FRAMES; frame++) {
        shown = draws[frame] < miss ? shown : frame;
        fprintf(graph, "|%d", shown);
    }
    fprintf(graph, ",setpts=N[a%d];[1]settb=1,setpts=N[b%d];[a%d][b%d]psnr=%d.log", player, player,
            player, player, player);
}

static double mean_psnr(int player, double ceiling) {
    char path[32];
    snprintf(path, sizeof path, "%d.log", player);
    char *const log = qo_scratch_read(path);
    double sum = 0;
    int frames = 0;
    for (const char *at = log; (at = strstr(at + 1, "psnr_avg:")); frames++)
        sum += fmin(strtod(at + strlen("psnr_avg:"), NULL), ceiling);
    free(log);
    cr_assert_eq(frames, FRAMES);
    return sum / frames;
}

/* Checks every row of out/clip.quality.csv, which was made with `patterns` patterns. */
static void compare_with_ffmpeg(const char *reference, int patterns, double ceiling) {
    const table ours = read_table("out/clip.quality.csv");
    FILE *const script = fopen("play.sh", "w");
    cr_assert(script);
    fprintf(script, FFMPEG "-i clip.mkv -i %s -filter_complex_threads 1 -lavfi '", reference);
    for (int player = 0; player < ROWS * patterns; player++) {
        double draws[FRAMES];
        cr_assert_eq(read_column("out/clip.drops.csv", 1 + player % patterns, draws, FRAMES),
                     FRAMES);
        fputs(player > 0 ? ";" : "", script);
        write_player(script, player, draws, 1 - ours.probability[player / patterns]);
    }
    fputs("' -f null -\n", script);
    fclose(script);
    must_run("sh play.sh");
    double worst = 0;
    for (int row = 0; row < ROWS; row++) {
        double theirs = 0;
        for (int i = 0; i < patterns; i++)
            theirs += mean_psnr(row * patterns + i, ceiling) / patterns;
        worst = fmax(worst, fabs(ours.psnr[row] - theirs));
    }
    cr_log_info("largest difference %.4f dB", worst);
    cr_expect_leq(worst, 0.05, "the tables differ by %.3f dB", worst);
    cr_expect_gt(ours.psnr[ROWS - 1] - ours.psnr[1], 3, "dropping frames must show");
}

TestSuite(video_quality, .init = qo_scratch_enter, .fini = qo_scratch_leave);

Test(video_quality, agrees_with_ffmpeg_against_a_reference) {
    need_video();
    must_run(FFMPEG MOVING
             "-frames:v 40 raw.y4m -frames:v 40 -c:v mpeg4 -bf 2 -q:v 4 clip.mkv\n"
             "$0 profile --passes 1 clip.mkv --reference raw.y4m --patterns 2 --show-drops -o out");
    compare_with_ffmpeg("raw.y4m", 2, 100);
}

Test(video_quality, agrees_with_ffmpeg_against_its_own_decode_in_ten_bits_and_odd_sizes) {
    need_video();
    must_run(FFMPEG MOVING
             "-frames:v 40 -s 75x51 -pix_fmt yuv420p10 -c:v ffv1 clip.mkv\n"
             "$0 profile --passes 1 clip.mkv --ceiling 45dB --patterns 1 --show-drops -o out");
    compare_with_ffmpeg("clip.mkv", 1, 45);
}

Test(video_quality, agrees_with_ffmpeg_on_packed_colour) {
    need_video();
    must_run(FFMPEG MOVING
             "-frames:v 40 -pix_fmt rgb24 -c:v png clip.mkv\n"
             "$0 profile --passes 1 clip.mkv --patterns 1 --seed 7 --show-drops -o out");
    compare_with_ffmpeg("clip.mkv", 1, 50);
}

/* Grey that brightens by 2 in each frame, so a picture k frames old has an error of 2k. */
Test(video_quality, default_patterns_give_the_expected_value_even_for_rare_misses) {
    need_video();
    must_run(FFMPEG
             "-f lavfi -i 'color=size=16x16:d=2,format=gray,geq=lum=2*N' -frames:v 40 "
             "-c:v ffv1 clip.mkv\n"
             "$0 profile --passes 1 clip.mkv -o out; $0 profile --passes 1 clip.mkv -o again\n"
             "$0 profile --passes 1 clip.mkv --seed 2 -o other\n"
             "cut -d, -f3 out/clip.quality.csv >first; cut -d, -f3 again/clip.quality.csv | cmp - "
             "first");
    const table ours = read_table("out/clip.quality.csv");
    cr_expect_neq(ours.psnr[1], read_table("other/clip.quality.csv").psnr[1]);
    for (int row = 0; row < ROWS; row++) {
        const double p = ours.probability[row];
        double loss = 0;
        for (int frame = 1; frame < FRAMES; frame++)
            for (int age = 1; age <= frame; age++)
                loss += pow(1 - p, age) * (age < frame ? p : 1) *
                        (50 - 20 * log10(255.0 / (2 * age))) / FRAMES;
        cr_expect(fabs(50 - ours.psnr[row] - loss) <= 0.001 + 0.01 * loss,
                  "%g dB lost at %g, not %g", 50 - ours.psnr[row], p, loss);
    }
}

Test(video_quality, the_table_is_lowered_where_a_late_frame_would_look_better) {
    need_video();
    must_run(FFMPEG "-f lavfi -i 'color=size=16x16:d=2,format=gray,geq=lum=2*N' -frames:v 40 "
                    "-c:v ffv1 clip.mkv -vf geq=lum=0 -frames:v 40 -c:v ffv1 black.mkv\n"
                    "$0 profile --passes 1 clip.mkv --reference black.mkv -o out");
    double on_time = 100.0 / FRAMES;
    for (int frame = 1; frame < FRAMES; frame++)
        on_time += 20 * log10(255.0 / (2 * frame)) / FRAMES;
    const table ours = read_table("out/clip.quality.csv");
    cr_expect(ours.psnr[0] > on_time - 0.001 && ours.psnr[ROWS - 1] <= on_time);
}

/* Ten frames of noise are by far the slowest and the most unlike each other, in a still clip. */
Test(video_quality, misses_on_the_costly_frames_count_for_what_they_lose) {
    need_video();
    must_run(
        FFMPEG
        "-f lavfi -i "
        "\"color=gray:size=320x240,format=gray,noise=alls=90:allf=t:enable='between(n,40,49)'\" "
        "-frames:v 100 -c:v mpeg4 -q:v 1 -g 100 clip.mkv\n"
        "cp \"$0\" .; ln -s \"$0_fixed_times\" qosopt-profile\n"
        "./qosopt profile --passes 1 clip.mkv -o out");
    const table ours = read_table("out/clip.quality.csv");
    enum {
        TENTH = 8
    };
    cr_assert_eq(ours.probability[TENTH], 0.9);
    cr_expect_gt(50 - ours.worse[TENTH], 3 * (50 - ours.psnr[TENTH]), "%g against %g",
                 ours.worse[TENTH], ours.psnr[TENTH]);
}
