#include "support/random.h"

#include <math.h>

double random_unit(rng *from) {
    return qo_random_unit(from);
}

int random_int(rng *from, int low, int high) {
    return low + (int)(random_unit(from) * (high - low + 1));
}

void pmf_normalise(pmf *of) {
    long double total = 0;
    for (int t = 0; t <= of->last; t++)
        total += of->mass[t];
    for (int t = 0; t <= of->last; t++)
        of->mass[t] = (double)(of->mass[t] / total);
}

double pmf_mean(const pmf *of) {
    long double mean = 0;
    for (int t = 0; t <= of->last; t++)
        mean += t * (long double)of->mass[t];
    return (double)mean;
}

void pmf_set_mean(pmf *of, double mean) {
    const double now = pmf_mean(of);
    int end = 0;
    while (of->mass[end] == 0)
        end++;
    if (now < mean)
        end = of->last;
    if ((end - mean) * (now - mean) >= 0)
        return;
    of->mass[end] += (mean - now) / (end - mean);
    pmf_normalise(of);
}

static double bell(int time, double centre, double width) {
    return exp(-(time - centre) * (time - centre) / (2 * width * width));
}

pmf random_pmf(rng *from, family kind, int last) {
    pmf made = {.last = last};
    const int stride = random_int(from, 2, 2 + last / 6);
    const double low = last * (0.1 + 0.2 * random_unit(from));
    const double high = last * (0.5 + 0.4 * random_unit(from));
    const double width = 0.5 + last * 0.05 * random_unit(from);
    const double power = 1.5 + 3 * random_unit(from);
    const double rare = pow(10, -3 - 11 * random_unit(from));
    for (int t = 1; t <= last; t++) {
        const double u = random_unit(from);
        const double masses[FAMILIES] = {
            [SPIKY] = u < 4.0 / last || t == last || t == (int)low ? pow(random_unit(from), 3) : 0,
            [BIMODAL] = bell(t, low, width) + 0.2 * bell(t, high, width),
            [LATTICE] = (last - t) % stride == 0 ? u / t : 0,
            [HEAVY_TAILED] = pow(t, -power),
            [RARE_OUTLIER] = t == last ? rare : (t <= 2 + last / 10) * u,
            [SMOOTH] = bell(t, low + 1, 2 * width),
            [ONE_POINT] = t == last};
        made.mass[t] = masses[kind];
    }
    pmf_normalise(&made);
    return made;
}
