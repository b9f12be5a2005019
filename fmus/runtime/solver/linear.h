/* Solves sparse linear equations, with the pivots in an order that the build has chosen. */

/* `values`, `factors` and `columns` have an entry for each place of the rows, with its fill-in. */
typedef struct {
    int size;
    const Row *rows;
    const int *order, *columns;
} Pattern;

/* Gauss's elimination with partial pivoting, on rows that are scaled alike. */
RARE bool factor_dense(const Pattern *a, const double *values, double shift, Factors *f) {
    const int n = a->size;
    double *d = f->dense, *sizes = f->row;
    memset(d, 0, sizeof *d * (size_t)n * (size_t)n);
    for (int i = 0; i < n; i++) {
        for (int p = a->rows[i].first; p < a->rows[i].end; p++) d[i * n + a->columns[p]] = -values[p];
        if (i < N_STATES) d[i * n + i] += shift;
        sizes[i] = DBL_MIN;
        for (int j = 0; j < n; j++) sizes[i] = larger(sizes[i], fabs(d[i * n + j]) * a->rows[j].nominal);
    }
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k + 1; i < n; i++) {
            if (fabs(d[i * n + k]) / sizes[i] > fabs(d[best * n + k]) / sizes[best]) best = i;
        }
        f->swaps[k] = best;
        sizes[best] = sizes[k];
        for (int j = k; j < n; j++) {
            const double kept = d[k * n + j];
            d[k * n + j] = d[best * n + j];
            d[best * n + j] = kept;
        }
        if (d[k * n + k] == 0.0 || !is_finite(d[k * n + k])) return false;
        for (int i = k + 1; i < n; i++) {
            const double share = d[i * n + k] /= d[k * n + k];
            for (int j = k + 1; share != 0.0 && j < n; j++) d[i * n + j] -= share * d[k * n + j];
        }
    }
    return f->is_dense = true;
}

RARE void solve_dense(int n, const Factors *f, double *b) {
    for (int k = 0; k < n; k++) {
        const double chosen = b[f->swaps[k]];
        b[f->swaps[k]] = b[k];
        b[k] = chosen;
        for (int i = k + 1; i < n; i++) b[i] -= f->dense[i * n + k] * chosen;
    }
    for (int i = n - 1; i >= 0; i--) {
        for (int j = i + 1; j < n; j++) b[i] -= f->dense[i * n + j] * b[j];
        b[i] /= f->dense[i * n + i];
    }
}

/* Factors the matrix shift - values, where the shift stands on the diagonal of the states' rows.
 * It leaves the reciprocals of the pivots on the diagonal, and is false for a singular matrix. */
static inline bool factor(const Pattern *a, const double *values, double shift, Factors *f) {
    double *lu = f->factors, *row = f->row;
    f->is_dense = false;
    for (int r = 0; r < a->size; r++) {
        const int i = a->order[r];
        const Row *own = &a->rows[i];
        for (int p = own->first; p < own->end; p++) row[a->columns[p]] = -values[p];
        if (i < N_STATES) row[i] += shift;
        double size = fabs(values[own->diagonal]); /* of the terms that make up the pivot */
        for (int p = own->first; p < own->diagonal; p++) {
            const Row *above = &a->rows[a->columns[p]];
            const double share = row[a->columns[p]] *= lu[above->diagonal];
            for (int q = above->diagonal + 1; q < above->end; q++) row[a->columns[q]] -= share * lu[q];
            size = larger(size, fabs(row[i]));
        }
        if (!(fabs(row[i]) > BAD_PIVOT * size && is_finite(row[i]))) {
            return factor_dense(a, values, shift, f);
        }
        row[i] = 1.0 / row[i];
        for (int p = own->first; p < own->end; p++) lu[p] = row[a->columns[p]];
    }
    return true;
}

static inline void solve(const Pattern *a, const Factors *f, double *b) {
    if (f->is_dense) {
        solve_dense(a->size, f, b);
        return;
    }
    const double *lu = f->factors;
    for (int r = 0; r < a->size; r++) {
        const int i = a->order[r];
        double sum = b[i];
        for (int p = a->rows[i].first; p < a->rows[i].diagonal; p++) sum -= lu[p] * b[a->columns[p]];
        b[i] = sum;
    }
    for (int r = a->size - 1; r >= 0; r--) {
        const int i = a->order[r];
        double sum = b[i];
        for (int p = a->rows[i].diagonal + 1; p < a->rows[i].end; p++) sum -= lu[p] * b[a->columns[p]];
        b[i] = sum * lu[a->rows[i].diagonal];
    }
}
