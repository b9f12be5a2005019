/* Getting and setting variables, by value reference and as the vectors of Model Exchange. */

typedef unsigned int Reference;

static const Variable TIME_VARIABLE = {0.0, TIME_ROLE, false, TIME, NONE, NONE};

/* NULL if there is none of that type. */
static inline const Variable *variable(Reference vr, bool is_boolean) {
    const unsigned series = vr / STRIDE;
    if (series + 1 >= sizeof SERIES / sizeof *SERIES) return NULL;
    if (FMI_VERSION == 3 && vr == 0 && !is_boolean) return &TIME_VARIABLE;
    const unsigned row = SERIES[series] + vr % STRIDE;
    return row < SERIES[series + 1] && VARIABLES[row].is_boolean == is_boolean ? &VARIABLES[row] : NULL;
}

static inline bool is_real_input(Reference vr) {
    return vr - STRIDE < SERIES[2] && !VARIABLES[vr - STRIDE].is_boolean;
}

/* The outputs are the first results, in the order of their value references. */
static inline bool is_real_output(Reference vr) {
    return vr - 3 * STRIDE < N_OUTPUTS && !VARIABLES[SERIES[3] + vr - 3 * STRIDE].is_boolean;
}

RARE Status refuse_reference(const Instance *m, const char *call, Reference vr) {
    char reason[64];
    snprintf(reason, sizeof reason, "value reference %u is not valid here", vr);
    return refuse(m, call, reason);
}

/* Some importers give a state its start by setting the state. An estimator corrects it later. */
static inline void put_state(Instance *m, const Variable *v, double value) {
    m->memory.x[m->memory.mode & STARTING ? v->partner : v->argument] = value;
    m->memory.overshoot[v->argument - STATES] = 0.0;
}

RARE Status set_argument(Instance *m, const char *call, Reference vr, bool is_boolean, double value) {
    const Variable *v = variable(vr, is_boolean);
    Memory *s = &m->memory;
    const bool is_state = v && v->role == STATE_ROLE;
    if (!v || v->role == TIME_ROLE || (v->result != NONE && !is_state)) {
        return refuse_reference(m, call, vr);
    }
    /* The standard has hosts tune at events only, but CasADi does so in continuous-time mode. */
    uint32_t modes = v->role == START_ROLE ? STARTING : STARTING | RUNNING;
    /* OpenModelica sets parameters just after initialization, and only then reads the states. */
    if (s->x[TIME] == s->start_time) modes |= IN_EVENT;
    if (expect_mode(m, call, modes)) return STATUS_ERROR;
    if (v->role == INPUT_ROLE) s->stepped_on_placeholders = false;
    if (is_state) put_state(m, v, value);
    if (!is_state) s->x[v->argument] = value;
    if (v->role == START_ROLE) s->x[v->partner] = value;
    forget_stages(m, ALL_STAGES);
    return STATUS_OK;
}

static inline Status set_reals(Instance *m, const char *call, const Reference vr[], size_t count,
                               const double values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    size_t i = 0;
    if (m->memory.mode & RUNNING) { /* the usual call, which sets only inputs */
        for (; i < count && is_real_input(vr[i]); i++) {
            m->memory.x[vr[i] - STRIDE] = values[i];
        }
        if (i > 0) m->memory.stepped_on_placeholders = false;
        forget_stages(m, ~BIT(PARAMETER_STAGE));
    }
    Status status = STATUS_OK;
    for (; i < count && !status; i++) status = set_argument(m, call, vr[i], false, values[i]);
    if (m->memory.mode & STARTING) remember_if_valid(m);
    return status;
}

/* Computes what these variables need, and gives the status. */
static inline Status prepare(Instance *m, const char *call, const Reference vr[], size_t count,
                             bool is_boolean) {
    uint32_t stages = 0;
    for (size_t i = 0; i < count; i++) {
        const Variable *v = variable(vr[i], is_boolean);
        if (!v) return refuse_reference(m, call, vr[i]);
        if (v->result != NONE) stages |= RESULTS[v->result].stages;
    }
    return stages ? update(m, stages) : STATUS_OK;
}

static inline double value_of(const Instance *m, const Variable *v) {
    return v->result == NONE ? m->memory.x[v->argument] : m->work[v->result];
}

static inline Status get_reals(Instance *m, const char *call, const Reference vr[], size_t count,
                               double values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    uint32_t stages = 0;
    size_t outputs = 0;
    for (; outputs < count && is_real_output(vr[outputs]); outputs++) {
        stages |= RESULTS[vr[outputs] - 3 * STRIDE].stages;
    }
    if (outputs == count && count > 0) { /* the usual call, which reads only outputs */
        const Status status = update(m, stages);
        for (size_t i = 0; i < count && status == STATUS_OK; i++) {
            const int result = (int)(vr[i] - 3 * STRIDE);
            if (!is_finite(m->work[result])) return report_fault(m, N_CHECKS + result);
            values[i] = m->work[result];
        }
        return status;
    }
    const Status status = prepare(m, call, vr, count, false);
    for (size_t i = 0; i < count && status == STATUS_OK; i++) {
        const Variable *v = variable(vr[i], false);
        const double value = value_of(m, v);
        if (!is_finite(value) && v->result != NONE) return report_fault(m, N_CHECKS + v->result);
        values[i] = value;
    }
    return status;
}

/* Each version of FMI has its own Boolean, which the adapter names Boolean. */
static inline Status set_booleans(Instance *m, const char *call, const Reference vr[], size_t count,
                                  const Boolean values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    for (size_t i = 0; i < count; i++) {
        if (set_argument(m, call, vr[i], true, values[i] ? 1.0 : 0.0)) return STATUS_ERROR;
    }
    if (m->memory.mode & STARTING) remember_if_valid(m);
    return STATUS_OK;
}

static inline Status get_booleans(Instance *m, const char *call, const Reference vr[],
                                  size_t count, Boolean values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    const Status status = prepare(m, call, vr, count, true);
    for (size_t i = 0; i < count && status == STATUS_OK; i++) {
        values[i] = value_of(m, variable(vr[i], true)) != 0.0;
    }
    return status;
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
    if (m->memory.is_co_simulation) return refuse(m, call, "in Co-Simulation the FMU owns its states");
    if (expect_mode(m, call, STARTING | RUNNING)) return STATUS_ERROR;
    const bool is_starting = m->memory.mode & STARTING;
    for (const Variable *v = VARIABLES; is_starting && v < VARIABLES + N_VARIABLES; v++) {
        if (v->role == STATE_ROLE) put_state(m, v, values[v->argument - STATES]);
    }
    memcpy(m->memory.x + STATES, values, count * sizeof *values);
    memset(m->memory.overshoot, 0, sizeof m->memory.overshoot);
    forget_stages(m, ~BIT(PARAMETER_STAGE));
    if (is_starting) remember_if_valid(m);
    return STATUS_OK;
}

static inline Status get_states(const Instance *m, const char *call, double values[], size_t count) {
    if (expect_vector(m, call, values, count)) return STATUS_ERROR;
    for (int i = 0; i < N_STATES; i++) values[i] = m->memory.x[STATES + i] + m->memory.overshoot[i];
    return STATUS_OK;
}

static inline Status get_nominals(const Instance *m, const char *call, double values[], size_t count) {
    if (expect_vector(m, call, values, count)) return STATUS_ERROR;
#if N_STATES > 0
    for (int i = 0; i < N_STATES; i++) values[i] = ROWS[i].nominal;
#endif
    return STATUS_OK;
}

/* Some results that lie side by side. */
static inline Status get_results(Instance *m, int first, int count, double values[]) {
    uint32_t stages = 0;
    for (int i = 0; i < count; i++) stages |= RESULTS[first + i].stages;
    const Status status = count > 0 ? update(m, stages) : STATUS_OK;
    for (int i = 0; i < count && status == STATUS_OK; i++) {
#if HAS_EVENTS
        /* A branch such as sqrt(x) may have no value beyond its switch. */
        if (!is_finite(m->work[first + i]) && follow_switches(m->settled, m->event)) {
            model_checks(m->settled, m->work, (Topics){{0}}.words);
            model_stages(stages, m->settled, m->work);
            forget_stages(m, ~BIT(PARAMETER_STAGE));
        }
#endif
        if (!is_finite(m->work[first + i])) return report_fault(m, N_CHECKS + first + i);
        values[i] = m->work[first + i];
    }
    return status;
}

static inline Status get_rates(Instance *m, const char *call, double values[], size_t count) {
    if (expect_vector(m, call, values, count)) return STATUS_ERROR;
    return get_results(m, N_OUTPUTS, N_STATES, values);
}

static inline Status get_indicators(Instance *m, const char *call, double values[], size_t count) {
    if (count != N_INDICATORS) return refuse(m, call, "it takes one value for each event indicator");
    if (expect_arrays(m, call, values, values, count)) return STATUS_ERROR;
    return get_results(m, N_OUTPUTS + N_STATES, N_INDICATORS, values);
}

#endif
