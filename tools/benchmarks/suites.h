/* Each suite prints one table. */
#ifndef BENCHMARKS_SUITES_H
#define BENCHMARKS_SUITES_H

void benchmark_process(void);
void benchmark_kernel(void);

#endif
