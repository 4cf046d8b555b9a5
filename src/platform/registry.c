#include "platform/registry.h"

#include "base/context.h"
#include "input/scenario/schema.h"

#define ADDRESS(descriptor) &(descriptor),
const qo_platform *const qo_platforms[QO_PLATFORMS + 1] = {QO_EACH_PLATFORM(ADDRESS) NULL};

size_t qo_platform_index(const qo_platform *platform) {
    size_t index = 0;
    while (index + 1 < QO_PLATFORMS && qo_platforms[index] != platform)
        index++;
    return index;
}

/* The layers below reach the platforms through these two, and so never name one. */
qosopt_context *qosopt_context_new(void) {
    return qo_context_new(qo_platforms);
}

qosopt_builder *qosopt_builder_new(void) {
    return qo_new_builder(qo_platforms);
}
