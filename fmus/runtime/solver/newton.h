/* Solves for the unknowns, one loop after the other.
 *
 * Its twin is fmus/declare/newton.py, which has the constants and says where the method is from.
 * model_loop gives a loop's residuals, its unknowns' minima and maxima, and then its Jacobian.
 */

#if HAS_LOOPS

static inline Pattern pattern_of(const Loop *loop) {
    return (Pattern){loop->size, LOOP_ROWS + loop->rows, IN_ORDER, LOOP_COLUMNS + loop->columns};
}

static inline bool all_finite(const double *values, int count) {
    for (int i = 0; i < count; i++) {
        if (!is_finite(values[i])) return false;
    }
    return true;
}

static inline void put_inside(double *u, const double *values, int size) {
    for (int i = 0; i < size; i++) u[i] = smaller(larger(u[i], values[size + i]), values[2 * size + i]);
}

/* Newton's correction for these residuals, and its size as a share of the scale at `n->from`. */
static inline double correct(const Pattern *a, Newton *n, const double *residuals, double *step) {
    double size = 0.0;
    memcpy(step, residuals, sizeof(double) * (size_t)a->size);
    solve(a, &n->lu, step);
    for (int i = 0; i < a->size; i++) {
        size = larger(size, fabs(step[i]) / (fabs(n->from[i]) + a->rows[i].nominal));
    }
    return all_finite(step, a->size) ? size : INFINITY;
}

/* A small step alone proves nothing, since it may come from a slope that is near infinite. */
static inline bool has_converged(double size, double left, const double *slopes,
                                 const double *new_slopes, int entries) {
    if (left <= SOLVED && (left <= 0.1 * size || size <= EXACT)) return true;
    if (larger(left, size) > NOISE) return false;
    for (int p = 0; p < entries; p++) {
        if (!(fabs(new_slopes[p] - slopes[p]) <= SAME_SLOPE * fabs(slopes[p]))) return false;
    }
    return true;
}

static bool iterate(Newton *n, int number, double *x, bool is_damped) {
    const Pattern a = pattern_of(&LOOPS[number]);
    const int count = a.size, slopes = 3 * count, entries = a.rows[count - 1].end;
    double *u = x + LOOPS[number].first, *here = n->values[0], *there = n->values[1];
    model_loop(number, x, here);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        int zeros = 0;
        for (int i = 0; i < count; i++) {
            zeros += here[i] == 0.0 && u[i] >= here[count + i] && u[i] <= here[2 * count + i];
        }
        if (zeros == count) return true;
        if (!factor(&a, here + slopes, 0.0, &n->lu)) return false;
        memcpy(n->from, u, sizeof(double) * (size_t)count);
        const double size = correct(&a, n, here, n->step);
        for (double damping = 1.0;; damping *= 0.5) {
            if (damping < LEAST_DAMPING || !is_finite(size)) return false;
            for (int i = 0; i < count; i++) u[i] = n->from[i] + damping * n->step[i];
            put_inside(u, here, count);
            model_loop(number, x, there);
            const double left = correct(&a, n, there, n->rest);
            if (damping == 1.0 && has_converged(size, left, here + slopes, there + slopes, entries)) {
                for (int i = 0; i < count; i++) u[i] += n->rest[i];
                put_inside(u, here, count);
                return true;
            }
            const bool is_valid = is_finite(left) && all_finite(there + slopes, entries);
            if (is_valid && (!is_damped || left <= (1.0 - 0.25 * damping) * size)) break;
        }
        double *const older = here;
        here = there, there = older;
    }
    return false;
}

/* Tries other places to begin, and at last all of them without damping. */
RARE bool iterate_from_elsewhere(Newton *n, int number, double *x) {
    const Loop *loop = &LOOPS[number];
    double *u = x + loop->first;
    for (int is_damped = 1; is_damped >= 0; is_damped--) {
        for (int k = -!is_damped; k < (int)(sizeof RESTARTS / sizeof *RESTARTS); k++) {
            for (int i = 0; i < loop->size; i++) {
                const double start = LOOP_STARTS[loop->rows + i];
                const double spread = (fabs(start) + LOOP_ROWS[loop->rows + i].nominal) / (1.0 + i % 7 / 7.0);
                u[i] = k < 0 ? n->guess[i] : start + RESTARTS[k] * spread;
            }
            put_inside(u, n->values[0], loop->size);
            if (iterate(n, number, x, is_damped)) return true;
        }
    }
    return false;
}

static inline void put_at_start(const Loop *loop, double *x) {
    memcpy(x + loop->first, LOOP_STARTS + loop->rows, sizeof(double) * (size_t)loop->size);
}

/* A loop that has no solution keeps its guess. */
static Fault solve_some(Newton *n, double *x, int first, int end) {
    for (int number = first; number < end; number++) {
        const Loop *loop = &LOOPS[number];
        const size_t bytes = sizeof(double) * (size_t)loop->size;
        /* So that a constant depends on the parameters, and not on what they were before. */
        if (number < N_CONSTANT_LOOPS) put_at_start(loop, x);
        memcpy(n->guess, x + loop->first, bytes);
        if (!iterate(n, number, x, true) && !iterate_from_elsewhere(n, number, x)) {
            memcpy(x + loop->first, n->guess, bytes);
            return UNSOLVED + number;
        }
    }
    return ALL_CHECKS_PASS;
}

#define solve_constants(m, x) solve_some(&(m)->newton, x, 0, N_CONSTANT_LOOPS)
#define solve_loops(m, x) solve_some(&(m)->newton, x, N_CONSTANT_LOOPS, N_LOOPS)
#else
#define solve_constants(m, x) ((void)(m), (void)(x), ALL_CHECKS_PASS)
#define solve_loops solve_constants
#endif
