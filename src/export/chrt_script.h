#ifndef QO_EXPORT_CHRT_SCRIPT_H
#define QO_EXPORT_CHRT_SCRIPT_H

#include "base/text.h"

/* The functions and the main part of the script. */
void qo_write_chrt_script(qo_text *text);

#endif
