/* Functions of libraries that are loaded on first use. */
#ifndef QO_BASE_SYMBOL_H
#define QO_BASE_SYMBOL_H

#include <dlfcn.h>
#include <stdbool.h>
#include <string.h>

/* `function` is the address of a function pointer, which ISO C cannot assign from a void *. */
static inline bool qo_find_function(void *library, const char *name, void *function) {
    void *const address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

#endif
