#ifndef DD_CORE_STATUS_H
#define DD_CORE_STATUS_H

#include "ddsolve.h"

/* Returns the status of `call` from the enclosing function, unless it is DD_OK. */
#define DD_TRY(call)                                                                               \
    do {                                                                                           \
        dd_status status_ = (call);                                                                \
        if (status_ != DD_OK) {                                                                    \
            return status_;                                                                        \
        }                                                                                          \
    } while (0)

#endif
