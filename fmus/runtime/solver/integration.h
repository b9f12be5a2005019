/* Integrates over one step of the host: the length of each attempt, events, and when to give up.
 *
 * Without the events, its twin is in fmus/slave/solver.py.
 */

/* The state that changes fastest for its size. */
static inline int fastest(const Solver *s) {
    int found = 0;
    for (int i = 1; i < N_STATES; i++) {
        if (fabs(s->rates[i]) / scale(s, i) > fabs(s->rates[found]) / scale(s, found)) found = i;
    }
    return found;
}

RARE bool trial_is_near(const Solver *s, double slack) {
    for (int i = 0; i < N_ROWS; i++) {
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
    if (fault >= RESTLESS) {
        describe_unsettled(&message, fault, s->x);
        return report(m, STATUS_ERROR, message.text);
    }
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

/* The row with the largest error in the last attempt. */
RARE int hardest(const Solver *s) {
    const double *error = s->k[N_SOLVER_STAGES - 1];
    int found = 0;
    for (int i = 1; i < N_ROWS; i++) {
        if (fabs(error[i]) / scale(s, i) > fabs(error[found]) / scale(s, found)) found = i;
    }
    return found;
}

/* Begins at the states in `y` and the unknowns in `x`, with equations that may have changed. */
static inline Fault restart(Solver *s, double time) {
    memcpy(s->y + N_STATES, s->x + UNKNOWNS, sizeof(double) * (N_ROWS - N_STATES));
    model_hold(s->x, s->held);
    const Fault fault = rates_at(s, s->y, time, INFINITY, s->trial_rates);
    if (fault != ALL_CHECKS_PASS) return fault;
    memcpy(s->rates, s->trial_rates, sizeof s->rates);
    linearize(s);
    return ALL_CHECKS_PASS;
}

#if HAS_EVENTS
/* Takes the event at the present arguments, which `due` has set off unless it is NONE. */
static Status take_event(Instance *m, int due, Pace *pace) {
    Solver *s = &m->solver;
    memcpy(s->before, s->x, sizeof s->x);
    const Fault fault = settle(m, s->x, s->event);
    if (fault != ALL_CHECKS_PASS) return fail_on_trial(m, fault);
    if (due != NONE && chatters(pace, s->x[TIME])) {
        return report_chatter(m, culprit_of(s->before, s->x, due), s->x[TIME]);
    }
    for (int i = 0; i < N_STATES; i++) {
        if (s->x[STATES + i] != s->before[STATES + i]) s->y[i] = s->x[STATES + i];
    }
    return STATUS_OK;
}
#endif

/* Changes the instance's memory only if it succeeds. */
static Status integrate(Instance *m, double span, double end) {
    Solver *s = &m->solver;
    Memory *memory = &m->memory;
    const double tolerance = memory->tolerance, start = memory->x[TIME];
    const double slack = SLACK * smaller(tolerance, DEFAULT_TOLERANCE);
    const Ramps ramps = {memory->x, memory->input_slopes, span};
    s->ramps = memory->has_slopes && !m->keeps_outputs ? &ramps : NULL;
    memcpy(s->x, arguments_in_use(m), sizeof s->x);
    for (int i = 0; i < N_STATES; i++) {
        const bool was_reset = HAS_EVENTS && s->x[STATES + i] != memory->x[STATES + i];
        s->y[i] = s->x[STATES + i] + (was_reset ? 0.0 : memory->overshoot[i]);
    }
    Fault fault = restart(s, start);
    if (fault != ALL_CHECKS_PASS) return fail_on_trial(m, fault);
#if HAS_EVENTS
    Pace pace = memory->pace;
    bool is_aimed = false; /* at an event that the last attempt has found */
    model_event(s->x, s->event);
#endif

    /* `wish` is the step that the error control asks for. The sum `elapsed` has lost `carry`. */
    double wish = memory->next_step, cap = INFINITY;
    if (wish == 0.0) wish = smaller(span, FIRST_MOVE * scale(s, fastest(s)) / fabs(s->rates[fastest(s)]));
    if (N_STATES == 0) wish = span;
    double elapsed = 0.0, carry = 0.0, leap = 1.0, most_growth = MOST_GROWTH, at_review = 0.0;
    int rejections = 0, culprit = 0;
    bool has_clock = false; /* time events set the pace, and they come to an end */
    for (long attempts = 1;; attempts++) {
        /* End just before the next corner in time, and then cross it with steps that double. */
        const double time = start + elapsed, remaining = span - elapsed - carry;
        const double margin = MARGIN * larger(fabs(time), span), horizon = s->slopes[HORIZON];
        const bool crosses = horizon <= 2.0 * margin;
        double h = smaller(smaller(wish, cap), crosses ? 4.0 * margin * leap : horizon - margin);
        bool is_last = h >= remaining || (h == wish && STRETCH * h >= remaining && horizon > remaining);
        if (is_last) h = remaining;
#if HAS_EVENTS
        /* End exactly at a time event. One within rounding of the host's end belongs to that. */
        const double event_time = s->event[NEXT_TIME];
        const bool is_timed = event_time - time <= h && event_time - time < remaining - margin;
        has_clock = has_clock || is_timed;
        if (is_timed) h = larger(event_time - time, margin), is_last = false;
#endif

        double error = 0.0;
        fault = attempt(s, time, h, tolerance, slack, &error);
        const double growth = error > 0.0 ? SAFETY / sqrt(sqrt(error)) : MOST_GROWTH;
        if (fault == ALL_CHECKS_PASS && error <= 1.0) {
            /* A step that was cut short says nothing against the wish. */
            const double next = h * smaller(growth, most_growth);
            wish = h < wish && growth >= SAFETY ? larger(wish, next) : next;
            bool has_event = false;
#if HAS_EVENTS
            Look found;
            const double precision = larger(smaller(EVENT_PRECISION * tolerance, CHATTER_GAP * 1e-3 / h), margin / h);
            has_event = locate(m, time, h, larger(precision, 4.0 * DBL_EPSILON), &found);
            if (has_event && N_ROWS > 0 && !is_aimed && found.share < 1.0 - AIM) {
                /* The interpolation is best near the end, so go again, to just past the event. */
                cap = h * found.share * (1.0 + 0.25 * AIM), is_aimed = true;
                place(s, s->y, time, INFINITY);
                continue;
            }
            /* An aim that falls short by a rounding would do so for ever, so there is only one. */
            is_aimed = cap < INFINITY && !has_event, cap = INFINITY;
            memcpy(s->event + INDICATORS, found.indicators, sizeof(double) * N_INDICATORS);
            if (found.share < 1.0) {
                memcpy(s->trial, s->between, sizeof s->trial);
                h *= found.share, is_last = false;
            }
#endif
            memcpy(s->y, s->trial, sizeof s->y);
            memcpy(s->rates, s->trial_rates, sizeof s->rates);
            for (int i = 0; i < N_STATES; i++) {
                if (fabs(s->y[i]) > BLOWN_UP * ROWS[i].nominal) return give_up(m, BLOWS_UP, i, time, h);
            }
            const double sum = elapsed + (h + carry);
            carry = h + carry - (sum - elapsed);
            elapsed = sum;
#if HAS_EVENTS
            if (is_timed && found.share == 1.0 && event_time > time) {
                elapsed = event_time - start, carry = 0.0, s->x[TIME] = event_time;
            }
            is_last = is_last || elapsed >= span;
            if (is_last) s->x[TIME] = end;
            has_event = has_event || is_timed || is_last;
            if (has_event && take_event(m, found.due, &pace)) return STATUS_ERROR;
#endif
            if (is_last && !HAS_EVENTS && (fault = solve_loops(m, s->x)) != ALL_CHECKS_PASS) {
                return fail_on_trial(m, fault);
            }
            if (is_last) break;
            leap = crosses ? 2.0 * leap : 1.0;
            most_growth = MOST_GROWTH;
            if (!has_event) linearize(s);
            if (has_event && (fault = restart(s, s->x[TIME])) != ALL_CHECKS_PASS) {
                return fail_on_trial(m, fault);
            }
        } else {
            /* An invalid trial only shortens the step, until that no longer helps. */
            const bool is_brief = h <= BRIEF * smaller(span, HOUR);
            if (fault >= 0 && (h < SHORTEST_STEP || (is_brief && trial_is_near(s, slack)))) {
                return fail_on_trial(m, fault);
            }
            if (h < SHORTEST_STEP) return give_up(m, CANNOT_GO_ON, HAS_LOOPS ? hardest(s) : fastest(s), time, h);
            if (attempts % REVIEW > REVIEW - 100 && fault == ALL_CHECKS_PASS) culprit = hardest(s);
            wish = h * (fault == ALL_CHECKS_PASS ? larger(growth, LEAST_GROWTH) : LEAST_GROWTH);
            rejections += fault != TOO_LONG;
            /* No step is short enough if the last one has left the unknowns off their solution. */
            if (N_ROWS > N_STATES && most_growth == 1.0) {
                place(s, s->y, time, INFINITY);
                if ((fault = solve_loops(m, s->x)) != ALL_CHECKS_PASS) return fail_on_trial(m, fault);
                if ((fault = restart(s, time)) != ALL_CHECKS_PASS) return fail_on_trial(m, fault);
            }
            most_growth = 1.0;
        }
        /* At this pace, would the host's step ever end? */
        if (N_ROWS > 0 && attempts % REVIEW == 0) {
            const double stride = (elapsed - at_review) / REVIEW;
            if (rejections > REVIEW / 4 && remaining > MOST_CHATTER * stride) {
                return give_up(m, CHATTERS, culprit, time, stride);
            }
            if (attempts >= PATIENCE && remaining > MOST_ATTEMPTS * stride && !has_clock) {
                return give_up(m, CANNOT_GO_ON, hardest(s), time, stride);
            }
            at_review = elapsed;
            rejections = 0, has_clock = false;
        }
    }
    memcpy(memory->x + STATES, s->x + STATES, sizeof(double) * (N_ARGUMENTS - STATES));
    for (int i = 0; i < N_STATES; i++) memory->overshoot[i] = s->y[i] - s->x[STATES + i];
    memory->next_step = wish;
#if HAS_EVENTS
    memory->pace = pace;
#else
    (void)end;
#endif
    return STATUS_OK;
}
