/* Getting and setting variables by value reference, and their derivatives. */

typedef unsigned int Reference;

enum { TIME_REFERENCE = 0, NOT_KNOWN = -1 };

static inline bool is_output(Reference vr) { return vr - FIRST_OUTPUT < N_OUTPUTS; }

static inline int known_index(Reference vr, bool is_switch) {
    const Reference input = vr - FIRST_INPUT, parameter = vr - FIRST_PARAMETER;
    if (input < N_INPUTS) return is_switch ? NOT_KNOWN : (int)input;
    if (vr < FIRST_PARAMETER || vr >= FIRST_PARAMETER + N_PARAMETERS) return NOT_KNOWN;
    const int index = N_INPUTS + (int)parameter;
    return KNOWNS[index].is_switch == is_switch ? index : NOT_KNOWN;
}

RARE Status refuse_reference(const Instance *m, const char *call, Reference vr) {
    char reason[64];
    snprintf(reason, sizeof reason, "value reference %u is not valid here", vr);
    return refuse(m, call, reason);
}

static inline Status expect_arrays(const Instance *m, const char *call, const void *references,
                                   const void *values, size_t count) {
    return m && (count == 0 || (references && values)) ? STATUS_OK
                                                       : refuse(m, call, "an array is NULL");
}

RARE Status set_known(Instance *m, const char *call, Reference vr, bool is_switch,
                               double value) {
    const int index = known_index(vr, is_switch);
    if (index == NOT_KNOWN) return refuse_reference(m, call, vr);
    const bool is_input = index < N_INPUTS;
    const uint32_t modes = STARTING | (is_input ? RUNNING : IN_EVENT | STEPPING);
    if (expect_mode(m, call, modes)) return STATUS_ERROR;
    m->state.knowns[index] = value;
    forget_stages(m, ALL_STAGES);
    return STATUS_OK;
}

static inline Status set_reals(Instance *m, const char *call, const Reference vr[], size_t count,
                               const double values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    size_t i = 0;
    if (m->state.mode & RUNNING) { /* the usual call, which sets only inputs */
        for (; i < count && vr[i] - FIRST_INPUT < N_INPUTS; i++) {
            m->state.knowns[vr[i] - FIRST_INPUT] = values[i];
        }
        forget_stages(m, ~BIT(PARAMETER_STAGE));
    }
    for (; i < count; i++) {
        if (set_known(m, call, vr[i], false, values[i])) return STATUS_ERROR;
    }
    if (m->state.mode & STARTING) remember_if_valid(m);
    return STATUS_OK;
}

static inline Status get_reals(Instance *m, const char *call, const Reference vr[], size_t count,
                               double values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    uint32_t stages = 0;
    for (size_t i = 0; i < count; i++) {
        if (is_output(vr[i])) stages |= OUTPUTS[vr[i] - FIRST_OUTPUT].stages;
    }
    const Status status = stages ? update(m, stages) : STATUS_OK;
    if (status > STATUS_WARNING) return status;
    for (size_t i = 0; i < count; i++) {
        if (is_output(vr[i])) {
            const double value = m->work[vr[i] - FIRST_OUTPUT];
            if (!is_finite(value)) return report_output(m, vr[i] - FIRST_OUTPUT);
            values[i] = value;
        } else if (known_index(vr[i], false) != NOT_KNOWN) {
            values[i] = m->state.knowns[known_index(vr[i], false)];
        } else if (FMI_VERSION == 3 && vr[i] == TIME_REFERENCE) {
            values[i] = m->state.time;
        } else {
            return refuse_reference(m, call, vr[i]);
        }
    }
    return status;
}

/* Each version of FMI has its own Boolean, which the adapter names Switch. */
static inline Status set_switches(Instance *m, const char *call, const Reference vr[], size_t count,
                                  const Switch values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    for (size_t i = 0; i < count; i++) {
        if (set_known(m, call, vr[i], true, values[i] ? 1.0 : 0.0)) return STATUS_ERROR;
    }
    if (m->state.mode & STARTING) remember_if_valid(m);
    return STATUS_OK;
}

static inline Status get_switches(const Instance *m, const char *call, const Reference vr[],
                                  size_t count, Switch values[]) {
    if (expect_arrays(m, call, vr, values, count)) return STATUS_ERROR;
    for (size_t i = 0; i < count; i++) {
        const int index = known_index(vr[i], true);
        if (index == NOT_KNOWN) return refuse_reference(m, call, vr[i]);
        values[i] = m->state.knowns[index] != 0.0;
    }
    return STATUS_OK;
}

typedef struct {
    const Reference *references;
    size_t count;
} References;

/* The Jacobian times a seed for the knowns or, if `adjoint`, a seed for the outputs times it. */
static inline Status derivative(Instance *m, const char *call, References outputs,
                                References knowns, bool adjoint, const double seed[],
                                double result[]) {
    const References seeded = adjoint ? outputs : knowns, asked = adjoint ? knowns : outputs;
    if (expect_arrays(m, call, seeded.references, seed, seeded.count) ||
        expect_arrays(m, call, asked.references, result, asked.count)) {
        return STATUS_ERROR;
    }
    for (size_t i = 0; i < outputs.count; i++) {
        const Reference vr = outputs.references[i];
        if (!is_output(vr)) return refuse_reference(m, call, vr);
    }
    for (size_t k = 0; k < knowns.count; k++) {
        const Reference vr = knowns.references[k];
        if (known_index(vr, false) == NOT_KNOWN) return refuse_reference(m, call, vr);
    }
    const Status status = validate(m);
    if (status > STATUS_WARNING) return status;
    if (!m->has_jacobian) {
        model_jacobian(m->state.mode & STARTING ? m->state.last_valid : m->state.knowns, m->jacobian);
        m->has_jacobian = true;
    }
    for (size_t a = 0; a < asked.count; a++) {
        double sum = 0.0;
        for (size_t s = 0; s < seeded.count; s++) {
            const Reference row = outputs.references[adjoint ? s : a] - FIRST_OUTPUT;
            const int column = known_index(knowns.references[adjoint ? a : s], false);
            if (seed[s] != 0.0) sum += m->jacobian[row * N_KNOWNS + (Reference)column] * seed[s];
        }
        if (!is_finite(sum)) {
            return report(m, invalid_status(m), "A derivative is not finite in this state.");
        }
        result[a] = sum;
    }
    return status;
}
