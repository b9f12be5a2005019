/* One step of the Rosenbrock method RODAS4.
 *
 * Its rows are the states, and then the unknowns, whose rates are residuals that it holds at zero.
 * Without those, its twin is in fmus/slave/solver.py. Its constants are in fmus/slave/method.py.
 */

/* Places in what model_hold and model_slopes compute. */
enum { LOWEST = 0, HIGHEST = N_ROWS, TIME_SLOPES = N_ENTRIES, HORIZON = N_ENTRIES + N_ROWS };

enum { TOO_LONG = -2 }; /* a Fault that only a shorter step mends */

static const Pattern MATRIX = {N_ROWS, ROWS, ORDER, COLUMNS};

static inline double scale(const Solver *s, int i) { return fabs(s->y[i]) + ROWS[i].nominal; }

/* Takes the states as arguments. One that is past a limit by less than `slack` counts as on it. */
static inline void place(Solver *s, const double *y, double time, double slack) {
    for (int i = 0; i < N_ROWS; i++) {
        const double inside = smaller(larger(y[i], s->held[LOWEST + i]), s->held[HIGHEST + i]);
        const bool is_near = inside != y[i] && fabs(y[i] - inside) <= slack * scale(s, i);
        s->x[STATES + i] = is_near ? inside : y[i];
    }
    s->x[TIME] = time;
    if (s->ramps) { /* then the inputs cannot be held through the step */
        for (int i = 0; i < N_INPUTS; i++) s->x[i] = ramped(s->ramps, i, time);
        model_hold(s->x, s->held);
    }
}

/* The fault of the loop that has this row. */
static inline Fault unsolved(int row) {
    int number = N_LOOPS - 1;
#if HAS_LOOPS
    while (number > 0 && LOOPS[number].first > STATES + row) number--;
#else
    (void)row;
#endif
    return UNSOLVED + number;
}

static inline Fault finite_rates(const double *x, const double *held, double *rates) {
    const Fault failed = model_rates(x, held, rates);
    if (failed != ALL_CHECKS_PASS) return failed;
    for (int i = 0; i < N_ROWS; i++) {
        if (!is_finite(rates[i])) return i < N_STATES ? N_CHECKS + N_OUTPUTS + i : unsolved(i);
    }
    return ALL_CHECKS_PASS;
}

#if HAS_EVENTS
/* A branch such as sqrt(x) may have no value beyond its switch. Then the other one stands in. */
RARE Fault rates_beyond_switch(Solver *s, Fault fault, double *rates) {
    memcpy(s->before, s->x, sizeof s->x);
    if (!follow_switches(s->before, s->probe)) return fault;
    model_hold(s->before, s->held);
    const Fault other = finite_rates(s->before, s->held, rates);
    model_hold(s->x, s->held);
    return other == ALL_CHECKS_PASS ? other : finite_rates(s->x, s->held, rates);
}
#endif

static inline Fault rates_at(Solver *s, const double *y, double time, double slack, double *rates) {
    place(s, y, time, slack);
    const Fault fault = finite_rates(s->x, s->held, rates);
#if HAS_EVENTS
    if (fault != ALL_CHECKS_PASS) return rates_beyond_switch(s, fault, rates);
#endif
    return fault;
}

/* With inputs that move, the slopes with time come from a difference. */
RARE void slopes_along_ramps(Solver *s) {
    const double time = s->x[TIME];
    const double later = time + larger(RAMP_SHARE * s->ramps->span, MARGIN * fabs(time));
    if (rates_at(s, s->y, later, INFINITY, s->trial_rates) == ALL_CHECKS_PASS) {
        for (int i = 0; i < N_ROWS; i++) {
            s->slopes[TIME_SLOPES + i] = (s->trial_rates[i] - s->rates[i]) / (later - time);
        }
    }
    place(s, s->y, time, INFINITY);
}

/* The method keeps its stability, if not its order, with 0 for a slope that is infinite. */
static inline void linearize(Solver *s) {
    model_slopes(s->x, s->held, s->slopes);
    if (s->ramps) slopes_along_ramps(s);
    for (int i = 0; i < HORIZON; i++) {
        if (!is_finite(s->slopes[i])) s->slopes[i] = 0.0;
    }
}

/* How fast the solution grows, in 1/s, as the Jacobian's diagonal and the pivots show it.
 *
 * A long step damps what grows as it damps what decays, and its error estimate misses that while
 * the motion is smaller than the tolerance. A state that is at rest to rounding cannot grow. */
static inline double growth_rate(const Solver *s, double shift) {
    double fastest = 0.0;
    for (int i = 0; i < N_STATES; i++) {
        const int diagonal = ROWS[i].diagonal;
        double rate = s->slopes[diagonal];
        if (!s->lu.is_dense && !(s->lu.factors[diagonal] > 0.0 && s->lu.factors[diagonal] * shift <= 1.0)) {
            rate = larger(rate, shift - 1.0 / s->lu.factors[diagonal]);
        }
        if (rate > fastest && fabs(s->rates[i]) > rate * AT_REST * fabs(s->y[i])) fastest = rate;
    }
    return fastest;
}

/* Tries a step from `y` to `trial`. Its error is in units of the tolerance. */
static Fault attempt(Solver *s, double time, double h, double tolerance, double slack, double *error) {
    const double per_h = 1.0 / h, shift = 1.0 / (GAMMA * h);
    if (!factor(&MATRIX, s->slopes, shift, &s->lu)) return TOO_LONG;
    if (h * growth_rate(s, shift) > MOST_EXPONENT) return TOO_LONG;
    const double *rates = s->rates;
    for (int stage = 0; stage < N_SOLVER_STAGES; stage++) {
        /* Each stage is one linear solve, with the rates at the last trial point. */
        for (int i = 0; i < N_ROWS; i++) {
            double sum = 0.0;
            for (int j = 0; i < N_STATES && j < stage; j++) sum += RODAS_C[stage][j] * s->k[j][i];
            s->k[stage][i] = rates[i] + per_h * sum + h * RODAS_D[stage] * s->slopes[TIME_SLOPES + i];
        }
        solve(&MATRIX, &s->lu, s->k[stage]);
        for (int i = 0; i < N_ROWS; i++) {
            double sum = 0.0;
            for (int j = 0; j <= stage; j++) sum += RODAS_A[stage][j] * s->k[j][i];
            s->trial[i] = s->y[i] + sum;
        }
        /* The last stage is the difference between the solutions of order 4 and 3. */
        if (stage == N_SOLVER_STAGES - 1) {
            *error = 0.0;
            for (int i = 0; i < N_ROWS; i++) {
                *error = larger(*error, fabs(s->k[stage][i]) / (tolerance * scale(s, i)));
            }
            if (*error > 1.0) break;
        }
        /* After the last stage these rates check the end, and begin the next step. */
        const Fault fault = rates_at(s, s->trial, time + RODAS_TIMES[stage] * h, slack, s->trial_rates);
        if (fault != ALL_CHECKS_PASS) return fault;
        rates = s->trial_rates;
    }
    return ALL_CHECKS_PASS;
}

/* The states at a share of the last attempt, to order 3. */
static inline void interpolate(const Solver *s, double share, double *y) {
    for (int i = 0; i < N_ROWS; i++) {
        double bend = 0.0;
        for (int j = 0; j < N_SOLVER_STAGES - 1; j++) {
            bend += (RODAS_DENSE[0][j] + share * RODAS_DENSE[1][j]) * s->k[j][i];
        }
        y[i] = s->y[i] + share * (s->trial[i] - s->y[i] + (1.0 - share) * bend);
    }
}
