/* Every platform. */
#ifndef QO_PLATFORM_REGISTRY_H
#define QO_PLATFORM_REGISTRY_H

#include "model/platform.h"

/* The default comes first. */
#define QO_EACH_PLATFORM(X)                                                                        \
    X(qo_deadline_platform)                                                                        \
    X(qo_cgroup_platform)

#define QO_DECLARE_PLATFORM(descriptor) extern const qo_platform descriptor;
#define QO_NUMBER_PLATFORM(descriptor) descriptor##_index,
QO_EACH_PLATFORM(QO_DECLARE_PLATFORM)
enum {
    QO_EACH_PLATFORM(QO_NUMBER_PLATFORM) QO_PLATFORMS
};

/* Ends with NULL. */
extern const qo_platform *const qo_platforms[QO_PLATFORMS + 1];

/* Where it is in that list. */
size_t qo_platform_index(const qo_platform *platform);

#endif
