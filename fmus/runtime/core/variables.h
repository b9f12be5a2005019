/* Getting and setting variables, by value reference and as the vectors of Model Exchange. */

typedef unsigned int Reference;

enum { TIME_REFERENCE = 0, NOT_FOUND = -1 };

static inline bool is_among(Reference vr, Reference first, Reference count) {
    return vr - first < count;
}

static inline int result_index(Reference vr) {
    if (is_among(vr, FIRST_OUTPUT, N_OUTPUTS)) return (int)(vr - FIRST_OUTPUT);
    return is_among(vr, FIRST_RATE, N_STATES) ? N_OUTPUTS + (int)(vr - FIRST_RATE) : NOT_FOUND;
}

static inline int argument_index(Reference vr, bool is_switch) {
    if (is_among(vr, FIRST_PARAMETER, N_PARAMETERS)) {
        const int index = N_INPUTS + (int)(vr - FIRST_PARAMETER);
        return KNOWNS[index].is_switch == is_switch ? index : NOT_FOUND;
    }
    if (is_switch) return NOT_FOUND;
    if (is_among(vr, FIRST_INPUT, N_INPUTS)) return (int)(vr - FIRST_INPUT);
    if (is_among(vr, FIRST_OUTPUT, N_STATES)) return STATES + (int)(vr - FIRST_OUTPUT);
    return FMI_VERSION == 3 && vr == TIME_REFERENCE ? TIME : NOT_FOUND;
}

RARE Status refuse_reference(const Instance *m, const char *call, Reference vr) {
    char reason[64];
    snprintf(reason, sizeof reason, "value reference %u is not valid here", vr);
    return refuse(m, call, reason);
}

RARE Status set_argument(Instance *m, const char *call, Reference vr, bool is_switch, double value) {
    int index = argument_index(vr, is_switch);
    const bool is_state = index >= STATES, is_start = is_among((Reference)index, STARTS, N_STATES);
    if (index == NOT_FOUND || index == TIME || (is_state && m->state.is_co_simulation)) {
        return refuse_reference(m, call, vr);
    }
    /* The standard has hosts tune at events only, but CasADi does so in continuous-time mode. */
    uint32_t modes = is_start ? STARTING : STARTING | RUNNING;
    /* OpenModelica sets parameters just after initialization, and only then reads the states. */
    if (is_start && m->state.x[TIME] == m->state.start_time) modes |= IN_EVENT;
    if (expect_mode(m, call, modes)) return STATUS_ERROR;
    if (is_start && m->state.mode == IN_EVENT) {
        m->state.x[index] = value;
        index += STATES - STARTS;
    }
    /* Some importers give a state its start by setting the state. */
    if (is_state && m->state.mode & STARTING) index += STARTS - STATES;
    m->state.x[index] = value;
    if (index >= STATES) m->state.overshoot[index - STATES] = 0.0;
    forget_stages(m, ALL_STAGES);
    return STATUS_OK;
}

static inline Status set_reals(Instance *m, const char *call, const Reference vr[], size_t count,
                               const double values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    size_t i = 0;
    if (m->state.mode & RUNNING) { /* the usual call, which sets only inputs */
        for (; i < count && is_among(vr[i], FIRST_INPUT, N_INPUTS); i++) {
            m->state.x[vr[i] - FIRST_INPUT] = values[i];
        }
        if (i > 0) m->state.stepped_on_placeholders = false;
        forget_stages(m, ~BIT(PARAMETER_STAGE));
    }
    Status status = STATUS_OK;
    for (; i < count && !status; i++) status = set_argument(m, call, vr[i], false, values[i]);
    if (m->state.mode & STARTING) remember_if_valid(m);
    return status;
}

static inline Status get_reals(Instance *m, const char *call, const Reference vr[], size_t count,
                               double values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    uint32_t stages = 0;
    for (size_t i = 0; i < count; i++) {
        if (result_index(vr[i]) != NOT_FOUND) stages |= RESULTS[result_index(vr[i])].stages;
    }
    const Status status = stages ? update(m, stages) : STATUS_OK;
    if (status != STATUS_OK) return status;
    for (size_t i = 0; i < count; i++) {
        const int result = result_index(vr[i]);
        if (result != NOT_FOUND) {
            if (!is_finite(m->work[result])) return report_fault(m, N_CHECKS + result);
            values[i] = m->work[result];
        } else if (argument_index(vr[i], false) != NOT_FOUND) {
            values[i] = m->state.x[argument_index(vr[i], false)];
        } else {
            return refuse_reference(m, call, vr[i]);
        }
    }
    return STATUS_OK;
}

/* Each version of FMI has its own Boolean, which the adapter names Switch. */
static inline Status set_switches(Instance *m, const char *call, const Reference vr[], size_t count,
                                  const Switch values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    for (size_t i = 0; i < count; i++) {
        if (set_argument(m, call, vr[i], true, values[i] ? 1.0 : 0.0)) return STATUS_ERROR;
    }
    if (m->state.mode & STARTING) remember_if_valid(m);
    return STATUS_OK;
}

static inline Status get_switches(const Instance *m, const char *call, const Reference vr[],
                                  size_t count, Switch values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    for (size_t i = 0; i < count; i++) {
        const int index = argument_index(vr[i], true);
        if (index == NOT_FOUND) return refuse_reference(m, call, vr[i]);
        values[i] = m->state.x[index] != 0.0;
    }
    return STATUS_OK;
}

#if FMI_VERSION > 1

static inline Status expect_vector(const Instance *m, const char *call, const void *values,
                                   size_t count) {
    if (count != N_STATES) return refuse(m, call, "it takes one value for each state");
    return expect_arrays(m, call, values, values, count);
}

static inline Status set_states(Instance *m, const char *call, const double values[], size_t count) {
    if (expect_vector(m, call, values, count)) return STATUS_ERROR;
    if (N_STATES == 0) return STATUS_OK;
    if (m->state.is_co_simulation) return refuse(m, call, "in Co-Simulation the FMU owns its states");
    if (expect_mode(m, call, STARTING | RUNNING)) return STATUS_ERROR;
    const bool is_starting = m->state.mode & STARTING;
    for (int i = 0; i < N_STATES; i++) m->state.x[(is_starting ? STARTS : STATES) + i] = values[i];
    memset(m->state.overshoot, 0, sizeof m->state.overshoot);
    forget_stages(m, ~BIT(PARAMETER_STAGE));
    if (is_starting) remember_if_valid(m);
    return STATUS_OK;
}

static inline Status get_states(const Instance *m, const char *call, double values[], size_t count) {
    if (expect_vector(m, call, values, count)) return STATUS_ERROR;
    for (int i = 0; i < N_STATES; i++) values[i] = m->state.x[STATES + i] + m->state.overshoot[i];
    return STATUS_OK;
}

static inline Status get_nominals(const Instance *m, const char *call, double values[], size_t count) {
    if (expect_vector(m, call, values, count)) return STATUS_ERROR;
#if N_STATES > 0
    for (int i = 0; i < N_STATES; i++) values[i] = ROWS[i].nominal;
#endif
    return STATUS_OK;
}

static inline Status get_rates(Instance *m, const char *call, double values[], size_t count) {
    if (expect_vector(m, call, values, count)) return STATUS_ERROR;
    const Status status = N_STATES > 0 ? update(m, RATE_STAGES) : STATUS_OK;
    for (int i = N_OUTPUTS; i < N_RESULTS && status == STATUS_OK; i++) {
        if (!is_finite(m->work[i])) return report_fault(m, N_CHECKS + i);
        values[i - N_OUTPUTS] = m->work[i];
    }
    return status;
}

#endif
