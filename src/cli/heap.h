/* Fewer page faults for a job that takes much memory. */
#ifndef QO_CLI_HEAP_H
#define QO_CLI_HEAP_H

/* Call it first. It changes nothing where the system does not allow it. */
void qo_prepare_heap(void);

#endif
