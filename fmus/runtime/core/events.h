/* Events: when one is due, and the iteration at it.
 *
 * RENEWED lists what an event may change: first the switches, then the discrete variables and the
 * states that can be reset. model_event gives the next value of each, then the indicators, and
 * then the time of the next time event.
 */

#if HAS_EVENTS

static inline bool differs(double a, double b) { return a != b && (a == a || b == b); }

/* Gives some of RENEWED their next values, and returns the last that changed, or NONE. */
static inline int renew(double *x, const double *event, int first, int end) {
    int changed = NONE;
    for (int i = first; i < end; i++) {
        if (differs(x[RENEWED[i].place], event[i])) changed = i;
        x[RENEWED[i].place] = event[i];
    }
    return changed;
}

/* The first of RENEWED that an event would change, or NONE. Time events may be left out. */
static inline int first_due(const double *x, const double *event, bool with_timed) {
    for (int i = 0; i < N_RENEWED; i++) {
        if (differs(x[RENEWED[i].place], event[i]) && (with_timed || !RENEWED[i].is_timed)) return i;
    }
    return NONE;
}

/* Puts the switches on their present sides, and says whether any moved. */
static bool follow_switches(double *x, double *event) {
    for (int round = 0;; round++) {
        model_event(x, event);
        if (renew(x, event, 0, N_SWITCHES) == NONE || round > N_SWITCHES) return round > 0;
    }
}

/* The switches move, the unknowns follow, and then all take their next values at once, until
 * nothing changes. Leaves `event` up to date. */
static Fault settle(Instance *m, double *x, double *event) {
    for (int round = 0;; round++) {
        model_event(x, event);
        int changed = renew(x, event, 0, N_SWITCHES);
        const Fault fault = changed == NONE ? solve_loops(m, x) : ALL_CHECKS_PASS;
        if (fault != ALL_CHECKS_PASS) return fault;
        if (EVENTS_NEED_UNKNOWNS && changed == NONE) {
            model_event(x, event);
            changed = renew(x, event, 0, N_SWITCHES);
        }
        if (changed == NONE) changed = renew(x, event, N_SWITCHES, N_RENEWED);
        if (changed == NONE) return ALL_CHECKS_PASS;
        /* The user knows the variables by name, so blame one of those if there is a choice. */
        if (round > MOST_ROUNDS + (changed < N_SWITCHES ? N_RENEWED : 0)) return RESTLESS + changed;
    }
}

/* Counts an event that was no time event. Many in next to no time are chatter. */
static bool chatters(Pace *pace, double time) {
    if (++pace->events < CHATTER_EVENTS) return false;
    const double gap = (time - pace->since) / CHATTER_EVENTS;
    *pace = (Pace){time, 0};
    return gap < CHATTER_GAP * (1.0 + fabs(time) / CHATTER_AGE);
}

RARE Status report_chatter(const Instance *m, int renewed, double time) {
    Message message = {"", 0};
    append(&message, RENEWED[renewed].name);
    append(&message, renewed < N_SWITCHES ? SWITCH_CHATTERS : VARIABLE_CHATTERS);
    append_filled(&message, " " AT_TIME, 0.0, time);
    return report(m, STATUS_ERROR, message.text);
}

/* Which to blame for chatter: a variable that the event changed, or else the switch. */
static inline int culprit_of(const double *before, const double *after, int due) {
    for (int i = N_SWITCHES; i < N_RENEWED; i++) {
        if (differs(before[RENEWED[i].place], after[RENEWED[i].place])) return i;
    }
    return due;
}

#endif
