/* Finds the first event within a step that the error control has accepted. */

#if HAS_EVENTS

typedef struct {
    double share; /* of the step */
    double indicators[ROOM(N_INDICATORS)];
    int due; /* the first of RENEWED that would change there, or NONE */
} Look;

static inline void look(Instance *m, double time, double h, double share, Look *seen) {
    Solver *s = &m->solver;
    if (share < 1.0) interpolate(s, share, s->between);
    place(s, share < 1.0 ? s->between : s->trial, time + share * h, INFINITY);
    if (EVENTS_NEED_UNKNOWNS) (void)solve_loops(m, s->x); /* as the event will */
    model_event(s->x, s->probe);
    seen->share = share;
    seen->due = first_due(s->x, s->probe, false);
    memcpy(seen->indicators, s->probe + INDICATORS, sizeof(double) * N_INDICATORS);
}

/* Where a parabola through the three looks at an indicator turns back near 0, or else 0. */
static inline double nearest_turn(const Look *start, const Look *middle, const Look *end) {
    double first = 0.0;
    for (int i = 0; i < N_INDICATORS; i++) {
        const double a = start->indicators[i], b = middle->indicators[i], c = end->indicators[i];
        const double bend = 2.0 * (a - 2.0 * b + c), slope = c - a - bend;
        const double share = -0.5 * slope / bend, peak = a + 0.5 * slope * share;
        const bool is_near = peak * a <= 0.0 || fabs(peak) < 0.5 * smaller(fabs(a), fabs(c));
        if (share > 0.0 && share < 1.0 && is_near && (first == 0.0 || share < first)) first = share;
    }
    return first;
}

/* Regula falsi on the indicators that change sides. The weights are those of the Illinois method. */
static inline double first_crossing(const Look *early, const Look *late, const double weights[2]) {
    double first = INFINITY;
    for (int i = 0; i < N_INDICATORS; i++) {
        const double a = weights[0] * early->indicators[i], b = weights[1] * late->indicators[i];
        if ((a > 0.0) != (b > 0.0)) first = smaller(first, a / (a - b));
    }
    return first >= 0.0 && first <= 1.0 ? first : 0.5;
}

/* Whether there is an event. If so, `late` is just after it, and else at the end of the step.
 *
 * Either way the arguments are left there. `precision` is a share of the step. */
static bool locate(Instance *m, double time, double h, double precision, Look *late) {
    const Solver *s = &m->solver;
    Look early = {0.0, {0.0}, NONE}, inner;
    memcpy(early.indicators, s->event + INDICATORS, sizeof(double) * N_INDICATORS);
    /* An indicator may cross and come back within one step, so look inside it too. */
    if (N_INDICATORS > 0) look(m, time, h, 0.5, &inner);
    if (N_INDICATORS > 0 && inner.due != NONE) {
        *late = inner;
    } else {
        look(m, time, h, 1.0, late);
        const double turn = N_INDICATORS > 0 ? nearest_turn(&early, &inner, late) : 0.0;
        if (turn > 0.0) look(m, time, h, turn, &inner);
        if (turn > 0.0 && inner.due != NONE) *late = inner;
        if (turn > 0.0 && late->due == NONE) look(m, time, h, 1.0, late);
        if (late->due == NONE) return false;
    }
    double weights[2] = {1.0, 1.0};
    for (int round = 1, last_side = NONE; late->share - early.share > precision; round++) {
        const double width = late->share - early.share;
        const double step = width * (round % 8 ? first_crossing(&early, late, weights) : 0.5);
        /* Landing half the precision inside, the next look can close the bracket. */
        const double inside = smaller(larger(step, 0.5 * precision), width - 0.5 * precision);
        look(m, time, h, early.share + inside, &inner);
        const int side = inner.due != NONE;
        *(side ? late : &early) = inner;
        weights[side] = 1.0;
        if (side == last_side) weights[!side] *= 0.5;
        last_side = side;
    }
    look(m, time, h, late->share, late);
    return true;
}

#endif
