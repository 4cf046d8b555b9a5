/* Each suite prints one table. */
#ifndef BENCHMARKS_SUITES_H
#define BENCHMARKS_SUITES_H

void benchmark_process(void);
void benchmark_kernel(void);
void benchmark_dense(void);
void benchmark_workloads(void);
void benchmark_servers(void);
void benchmark_sweep(void);
void benchmark_buffered(void);
void benchmark_pool(void);
void benchmark_choices(void);
void benchmark_fleet(void);
void benchmark_ordinary(void);
void benchmark_scaling(void);

/* The full path given after an option such as "--prosit3", or NULL. */
const char *path_given(const char *option);

unsigned number_given(const char *option, unsigned otherwise);

#endif
