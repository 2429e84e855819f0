#include <math.h>

#include "ddsolve.h"

enum { SCALED_BITS = 60 };

int32_t dd_scale_weights(const double *weights, int32_t count, int64_t *scaled, int32_t *exponent) {
    double total = 0;
    bool whole = true;
    for (int32_t v = 0; v < count; v++) {
        total += fabs(weights[v]);
        whole = whole && weights[v] == floor(weights[v]);
    }
    if (!(total <= 1e300)) {
        return -1;
    }
    int bits = SCALED_BITS;
    if (!whole || total >= 0x1p62) {
        frexp(total, &bits);
    }
    *exponent = bits - SCALED_BITS;
    int32_t rounded = 0;
    for (int32_t v = 0; v < count; v++) {
        double exact = ldexp(weights[v], -*exponent);
        scaled[v] = llrint(exact);
        rounded += (double)scaled[v] != exact || (exact == 0 && weights[v] != 0);
    }
    return rounded;
}
