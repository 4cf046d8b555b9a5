/* Locals that clear themselves, so that a function which holds one can still use QO_TRY. */
#ifndef QO_BASE_CLEANUP_H
#define QO_BASE_CLEANUP_H

/* `clear` gets the variable's address on every way out of its block. Give it an initialiser. */
#define QO_CLEARED_BY(clear) __attribute__((cleanup(clear)))

#endif
