/* Programs that only ask another to do the work. */
#ifndef QO_HOST_RECORD_CLIENTS_H
#define QO_HOST_RECORD_CLIENTS_H

typedef struct qo_client {
    const char *name;
    const char *advice; /* a sentence with the command that records the work */
} qo_client;

/* By the name of a process. NULL when it is none of them. */
const qo_client *qo_find_client(const char *name);

#endif
