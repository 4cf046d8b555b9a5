/* How `qosopt profile` calls qosopt-profile: the words below, already checked, then each video and
 * its reference, which may be empty. */
#ifndef QO_VIDEO_ARGUMENTS_H
#define QO_VIDEO_ARGUMENTS_H

enum {
    QO_WORD_PROGRAM,
    QO_WORD_VERSION,
    QO_WORD_FOLDER,
    QO_WORD_PASSES,
    QO_WORD_PATTERNS,
    QO_WORD_SEED,
    QO_WORD_CEILING,
    QO_WORD_SHOW_DROPS, /* a flag is empty when off */
    QO_WORD_QUIET,
    QO_WORD_VIDEOS
};

#endif
