/* No sum runs across a vector, so every kernel computes the same numbers. */
#include <math.h>
#include <string.h>

#include "lp/basis.h"

typedef double reals __attribute__((vector_size(DD_VECTOR_BITS / 8), aligned(8), may_alias));
enum { REALS = sizeof(reals) / sizeof(double) };

enum { CACHED_SIZE = 768 }; /* a larger inverse outgrows the caches */

static const double MIN_NORM = 1e-4;

void DD_KERNEL_NAME(dd_basis_add_column)(const dd_basis *basis, int32_t k, double factor,
                                         double *sum) {
    const reals *column = (const reals *)dd_basis_column(basis, k);
    for (int32_t i = 0, end = (basis->size + REALS - 1) / REALS; i < end; i++) {
        ((reals *)sum)[i] += factor * column[i];
    }
}

/* The norms follow Forrest and Goldfarb (1992). They need the inverse times `row`, which is summed
 * in the same pass as the update. */
int64_t DD_KERNEL_NAME(dd_basis_pivot)(dd_basis *basis, int32_t position, const double *row,
                                       const double *column, double *scratch) {
    const int32_t size = basis->size;
    const int32_t vectors = (size + REALS - 1) / REALS;
    reals *product = (reals *)scratch;
    memset(scratch, 0, (size_t)vectors * sizeof(reals));
    int64_t work = 3 * (int64_t)size;
    double norm = 0;
    for (int32_t k = 0; k < size; k++) {
        if (row[k] == 0) {
            continue;
        }
        reals *changed = (reals *)dd_basis_column(basis, k);
        const double entry = row[k];
        const double factor = entry / column[position];
        for (int32_t i = 0; i < vectors; i++) {
            product[i] += entry * changed[i];
            changed[i] -= factor * ((const reals *)column)[i];
        }
        dd_basis_column(basis, k)[position] = factor;
        norm += entry * entry;
        work += 10 + (size + (size > CACHED_SIZE ? 3 * (size - CACHED_SIZE) : 0)) / 5;
    }
    for (int32_t i = 0; i < size; i++) {
        double ratio = column[i] / column[position];
        double updated = basis->norm[i] + ratio * (ratio * norm - 2 * scratch[i]);
        basis->norm[i] = updated > MIN_NORM ? updated : MIN_NORM;
    }
    basis->norm[position] = norm / (column[position] * column[position]);
    return work;
}
