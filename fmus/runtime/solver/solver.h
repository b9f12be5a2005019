/* Integrates the states over one step of the host, with the Rosenbrock method RODAS4.
 *
 * This is the twin of fmus/slave/solver.py. Its constants come from fmus/slave/method.py.
 */

/* Places in what model_hold and model_slopes compute. */
enum { LOWEST = 0, HIGHEST = N_STATES, TIME_SLOPES = N_ENTRIES, HORIZON = N_ENTRIES + N_STATES };

enum { SINGULAR = -2 }; /* a Fault that only a shorter step mends */

static inline double larger(double a, double b) { return a > b ? a : b; }

static inline double smaller(double a, double b) { return a < b ? a : b; }

static inline double scale(const Solver *s, int i) { return fabs(s->y[i]) + ROWS[i].nominal; }

/* Takes the states as arguments. One that is past a limit by less than `slack` counts as on it. */
static inline void place(Solver *s, const double *y, double slack) {
    for (int i = 0; i < N_STATES; i++) {
        const double inside = smaller(larger(y[i], s->held[LOWEST + i]), s->held[HIGHEST + i]);
        s->x[STATES + i] = inside == y[i] || !(fabs(y[i] - inside) <= slack * scale(s, i)) ? y[i] : inside;
    }
}

static inline Fault rates_at(Solver *s, const double *y, double time, double slack, double *rates) {
    place(s, y, slack);
    s->x[TIME] = time;
    const Fault failed = model_rates(s->x, s->held, rates);
    if (failed != ALL_CHECKS_PASS) return failed;
    for (int i = 0; i < N_STATES; i++) {
        if (!is_finite(rates[i])) return N_CHECKS + N_OUTPUTS + i;
    }
    return ALL_CHECKS_PASS;
}

static inline void linearize(Solver *s) {
    model_slopes(s->x, s->held, s->slopes);
    for (int i = 0; i < HORIZON; i++) {
        if (!is_finite(s->slopes[i])) s->slopes[i] = 0.0;
    }
}

/* Factors I / (γ h) - J, leaving the reciprocals of the pivots on the diagonal. */
static inline bool factor(Solver *s, double h) {
    double *a = s->factors, *row = s->row;
    bool outruns_growth = false;
    for (int r = 0; r < N_STATES; r++) {
        const int i = ORDER[r];
        for (int p = ROWS[i].first; p < ROWS[i].end; p++) row[COLUMNS[p]] = -s->slopes[p];
        row[i] += 1.0 / (GAMMA * h);
        for (int p = ROWS[i].first; p < ROWS[i].diagonal; p++) {
            const Row *above = &ROWS[COLUMNS[p]];
            const double share = row[COLUMNS[p]] *= a[above->diagonal];
            for (int q = above->diagonal + 1; q < above->end; q++) row[COLUMNS[q]] -= share * a[q];
        }
        if (row[i] == 0.0 || !is_finite(row[i])) return false;
        if (row[i] < 0.0 && s->rates[i] != 0.0) outruns_growth = !outruns_growth;
        row[i] = 1.0 / row[i];
        for (int p = ROWS[i].first; p < ROWS[i].end; p++) a[p] = row[COLUMNS[p]];
    }
    return !outruns_growth;
}

static inline void solve(const double *a, double *b) {
    for (int r = 0; r < N_STATES; r++) {
        const int i = ORDER[r];
        double sum = b[i];
        for (int p = ROWS[i].first; p < ROWS[i].diagonal; p++) sum -= a[p] * b[COLUMNS[p]];
        b[i] = sum;
    }
    for (int r = N_STATES - 1; r >= 0; r--) {
        const int i = ORDER[r];
        double sum = b[i];
        for (int p = ROWS[i].diagonal + 1; p < ROWS[i].end; p++) sum -= a[p] * b[COLUMNS[p]];
        b[i] = sum * a[ROWS[i].diagonal];
    }
}

/* Tries a step from `y` to `trial`. Its error is in units of the tolerance. */
static Fault attempt(Solver *s, double time, double h, double tolerance, double slack, double *error) {
    if (!factor(s, h)) return SINGULAR;
    const double per_h = 1.0 / h;
    const double *rates = s->rates;
    for (int stage = 0; stage < N_SOLVER_STAGES; stage++) {
        for (int i = 0; i < N_STATES; i++) {
            double sum = 0.0;
            for (int j = 0; j < stage; j++) sum += RODAS_C[stage][j] * s->k[j][i];
            s->k[stage][i] = rates[i] + per_h * sum + h * RODAS_D[stage] * s->slopes[TIME_SLOPES + i];
        }
        solve(s->factors, s->k[stage]);
        for (int i = 0; i < N_STATES; i++) {
            double sum = 0.0;
            for (int j = 0; j <= stage; j++) sum += RODAS_A[stage][j] * s->k[j][i];
            s->trial[i] = s->y[i] + sum;
        }
        if (stage == N_SOLVER_STAGES - 1) {
            *error = 0.0;
            for (int i = 0; i < N_STATES; i++) {
                *error = larger(*error, fabs(s->k[stage][i]) / (tolerance * scale(s, i)));
            }
            if (*error > 1.0) break;
        }
        const Fault fault = rates_at(s, s->trial, time + RODAS_TIMES[stage] * h, slack, s->trial_rates);
        if (fault != ALL_CHECKS_PASS) return fault;
        rates = s->trial_rates;
    }
    return ALL_CHECKS_PASS;
}

/* The state that changes fastest for its size. */
static inline int fastest(const Solver *s) {
    int found = 0;
    for (int i = 1; i < N_STATES; i++) {
        if (fabs(s->rates[i]) / scale(s, i) > fabs(s->rates[found]) / scale(s, found)) found = i;
    }
    return found;
}

RARE bool trial_is_near(const Solver *s, double slack) {
    for (int i = 0; i < N_STATES; i++) {
        if (!(fabs(s->trial[i] - s->y[i]) <= NEAR * slack * scale(s, i))) return false;
    }
    return true;
}

RARE Status fail_at(const Instance *m, Message *message, double time) {
    append_filled(message, " " AT_TIME, 0.0, time);
    return report(m, STATUS_ERROR, message->text);
}

RARE Status fail_on_trial(const Instance *m, Fault fault) {
    const Solver *s = &m->solver;
    Message message = {"", 0};
    if (fault < N_CHECKS) {
        describe_check(&message, fault, s->x, false);
    } else {
        const int result = fault - N_CHECKS;
        append_filled(&message, RESULTS[result].not_finite, s->trial_rates[result - N_OUTPUTS], 0.0);
    }
    return fail_at(m, &message, s->x[TIME]);
}

RARE Status give_up(const Instance *m, const char *cause, int state, double time, double h) {
    Message message = {"", 0};
    append(&message, ROWS[state].name);
    append_filled(&message, cause, m->solver.y[state], h);
    return fail_at(m, &message, time);
}

/* The state with the largest error in the last attempt. */
RARE int hardest(const Solver *s) {
    const double *error = s->k[N_SOLVER_STAGES - 1];
    int found = 0;
    for (int i = 1; i < N_STATES; i++) {
        if (fabs(error[i]) / scale(s, i) > fabs(error[found]) / scale(s, found)) found = i;
    }
    return found;
}

/* Changes the instance's state only if it succeeds. */
static Status integrate(Instance *m, double span) {
    Solver *s = &m->solver;
    const double tolerance = m->memory.tolerance, start = m->memory.x[TIME];
    const double slack = SLACK * smaller(tolerance, DEFAULT_TOLERANCE);
    memcpy(s->x, arguments_in_use(m), sizeof s->x);
    model_hold(s->x, s->held);
    for (int i = 0; i < N_STATES; i++) s->y[i] = s->x[STATES + i] + m->memory.overshoot[i];
    Fault fault = rates_at(s, s->y, start, INFINITY, s->trial_rates);
    if (fault != ALL_CHECKS_PASS) return fail_on_trial(m, fault);
    memcpy(s->rates, s->trial_rates, sizeof s->rates);
    linearize(s);

    double wish = m->memory.next_step;
    if (wish == 0.0) wish = smaller(span, FIRST_MOVE * scale(s, fastest(s)) / fabs(s->rates[fastest(s)]));
    double elapsed = 0.0, carry = 0.0, leap = 1.0, most_growth = MOST_GROWTH, at_review = 0.0;
    int rejections = 0, culprit = 0;
    for (long attempts = 1;; attempts++) {
        const double time = start + elapsed, remaining = span - elapsed - carry;
        const double margin = MARGIN * larger(fabs(time), span), horizon = s->slopes[HORIZON];
        const bool crosses = horizon <= 2.0 * margin;
        double h = smaller(wish, crosses ? 4.0 * margin * leap : horizon - margin);
        const bool is_last = h >= remaining || (h == wish && STRETCH * h >= remaining && horizon > remaining);
        if (is_last) h = remaining;

        double error = 0.0;
        fault = attempt(s, time, h, tolerance, slack, &error);
        const double growth = error > 0.0 ? SAFETY / sqrt(sqrt(error)) : MOST_GROWTH;
        if (fault == ALL_CHECKS_PASS && error <= 1.0) {
            memcpy(s->y, s->trial, sizeof s->y);
            memcpy(s->rates, s->trial_rates, sizeof s->rates);
            for (int i = 0; i < N_STATES; i++) {
                if (fabs(s->y[i]) > BLOWN_UP * ROWS[i].nominal) return give_up(m, BLOWS_UP, i, time, h);
            }
            const double next = h * smaller(growth, most_growth);
            wish = h < wish && growth >= SAFETY ? larger(wish, next) : next;
            if (is_last) break;
            const double sum = elapsed + (h + carry);
            carry = h + carry - (sum - elapsed);
            elapsed = sum;
            leap = crosses ? 2.0 * leap : 1.0;
            most_growth = MOST_GROWTH;
            linearize(s);
        } else {
            if (fault >= 0 && (h < SHORTEST_STEP || (h <= BRIEF * smaller(span, HOUR) && trial_is_near(s, slack)))) {
                return fail_on_trial(m, fault);
            }
            if (h < SHORTEST_STEP) return give_up(m, CANNOT_GO_ON, fastest(s), time, h);
            if (attempts % REVIEW > REVIEW - 100 && fault == ALL_CHECKS_PASS) culprit = hardest(s);
            wish = h * (fault == ALL_CHECKS_PASS ? larger(growth, LEAST_GROWTH) : LEAST_GROWTH);
            most_growth = 1.0;
            rejections++;
        }
        if (attempts % REVIEW == 0) {
            const double pace = (elapsed - at_review) / REVIEW;
            if (rejections > REVIEW / 4 && remaining > MOST_CHATTER * pace) {
                return give_up(m, CHATTERS, culprit, time, pace);
            }
            if (attempts >= PATIENCE && remaining > MOST_ATTEMPTS * pace) {
                return give_up(m, CANNOT_GO_ON, hardest(s), time, pace);
            }
            at_review = elapsed;
            rejections = 0;
        }
    }
    for (int i = 0; i < N_STATES; i++) {
        m->memory.x[STATES + i] = s->x[STATES + i];
        m->memory.overshoot[i] = s->y[i] - s->x[STATES + i];
    }
    m->memory.next_step = wish;
    return STATUS_OK;
}
