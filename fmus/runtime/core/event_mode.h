/* The events that a host handles: all in Model Exchange, and that at the start. */

typedef struct {
    bool states_changed;
    double next_time; /* infinite if there is none */
} EventOutcome;

/* Keeps the values that a read would show. Until then, a read leaves no mark. */
static inline Status handle_event(Instance *m, EventOutcome *outcome) {
    *outcome = (EventOutcome){false, INFINITY};
#if HAS_EVENTS
    Memory *s = &m->memory;
    forget_stages(m, ~BIT(PARAMETER_STAGE));
    const Status status = validate(m);
    if (status != STATUS_OK) return status;
    const double *x = arguments_in_use(m);
    outcome->next_time = s->next_event = m->event[NEXT_TIME];
    model_event(s->x, m->event);
    const int due = first_due(s->x, m->event, false);
    if (due != NONE && s->x[TIME] > s->start_time && chatters(&s->pace, s->x[TIME])) {
        return report_chatter(m, culprit_of(s->x, x, due), s->x[TIME]);
    }
    if (m->keeps_outputs) return STATUS_OK;
    for (int i = 0; i < N_RENEWED; i++) {
        const int place = RENEWED[i].place;
        if (place >= STATES && place < STATES + N_STATES && x[place] != s->x[place]) {
            outcome->states_changed = true;
            s->overshoot[place - STATES] = 0.0;
        }
        s->x[place] = x[place];
    }
    keep_unknowns(m, x);
#else
    (void)m;
#endif
    return STATUS_OK;
}

/* In event mode, the host handles the event at the start itself. */
static inline Status exit_initialization(Instance *m, const char *call, uint32_t next_mode) {
    EventOutcome outcome;
    if (expect_mode(m, call, INITIALIZING)) return STATUS_ERROR;
    if (next_mode == STEPPING && handle_event(m, &outcome)) return STATUS_ERROR;
    m->memory.mode = next_mode;
    m->memory.pace.since = m->memory.start_time;
    forget_stages(m, ALL_STAGES); /* they may be the last valid ones */
    return STATUS_OK;
}

#if FMI_VERSION > 1

static inline Status update_discrete_states(Instance *m, const char *call, EventOutcome *outcome) {
    *outcome = (EventOutcome){false, INFINITY};
    return expect_mode(m, call, IN_EVENT) ? STATUS_ERROR : handle_event(m, outcome);
}

/* A host that has set an input since the last update, or that made none, gets its effect too. */
static inline Status leave_event_mode(Instance *m, const char *call, uint32_t from, uint32_t to) {
    EventOutcome outcome;
    if (expect_mode(m, call, from) || handle_event(m, &outcome)) return STATUS_ERROR;
    m->memory.mode = to;
    return STATUS_OK;
}

static inline Status enter_event_mode(Instance *m, const char *call, uint32_t from) {
    if (change_mode(m, call, from, IN_EVENT)) return STATUS_ERROR;
    if (HAS_EVENTS) forget_stages(m, ~BIT(PARAMETER_STAGE));
    return STATUS_OK;
}

/* It asks for an event that the host has not seen, as when an input jumped with none. */
static inline Status complete_step(Instance *m, const char *call, Boolean *has_event) {
    if (has_event) *has_event = false;
    if (expect_mode(m, call, CONTINUOUS)) return STATUS_ERROR;
    /* If there is no solution, the next read says so. */
    if (HAS_LOOPS) {
        double *x = copied_arguments(m);
        keep_unknowns(m, solve_loops(m, x) == ALL_CHECKS_PASS ? x : m->memory.x);
    }
#if HAS_EVENTS
    model_event(m->memory.x, m->event);
    if (has_event) *has_event = first_due(m->memory.x, m->event, true) != NONE;
#endif
    return STATUS_OK;
}

#endif
