/* Running the program under a cap on its memory and its CPU time. */
#ifndef QO_TESTS_HARDENING_CAPPED_H
#define QO_TESTS_HARDENING_CAPPED_H

#include "support/process.h"

#include <stddef.h>

/* AddressSanitizer reserves terabytes of addresses, so only its time is capped. */
#ifdef __SANITIZE_ADDRESS__
#define MEMORY_CAN_BE_CAPPED 0
#else
#define MEMORY_CAN_BE_CAPPED 1
#endif

/* `arguments` are words of the shell. Past its time, the program is ended by a signal. */
qo_process run_capped(size_t kilobytes, int seconds, const char *arguments);

#endif
