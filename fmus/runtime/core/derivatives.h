/* Directional and adjoint derivatives, from the sparse Jacobian of the results. */

#if FMI_VERSION > 1

typedef struct {
    const Reference *references;
    size_t count;
} References;

/* While initializing, a state is its start. */
static inline int column(const Instance *m, int argument) {
    const bool is_state = is_among((Reference)argument, STATES, N_STATES);
    return is_state && m->state.mode & STARTING ? argument - STATES + STARTS : argument;
}

static inline double *along(Instance *m, Reference known) {
    return &m->direction[column(m, argument_index(known, false))];
}

static inline void forward_product(Instance *m, References unknowns, References knowns,
                                   const double seed[], double result[]) {
    for (size_t k = 0; k < knowns.count; k++) *along(m, knowns.references[k]) += seed[k];
    for (size_t i = 0; i < unknowns.count; i++) {
        const int row = result_index(unknowns.references[i]);
        result[i] = 0.0;
        for (int p = DERIVATIVE_ROWS[row]; p < DERIVATIVE_ROWS[row + 1]; p++) {
            const double share = m->direction[column(m, DERIVATIVE_COLUMNS[p])];
            if (share != 0.0) result[i] += m->jacobian[p] * share;
        }
    }
}

static inline void adjoint_product(Instance *m, References unknowns, References knowns,
                                   const double seed[], double result[]) {
    for (size_t i = 0; i < unknowns.count; i++) {
        const int row = result_index(unknowns.references[i]);
        for (int p = DERIVATIVE_ROWS[row]; seed[i] != 0.0 && p < DERIVATIVE_ROWS[row + 1]; p++) {
            m->direction[column(m, DERIVATIVE_COLUMNS[p])] += m->jacobian[p] * seed[i];
        }
    }
    for (size_t k = 0; k < knowns.count; k++) result[k] = *along(m, knowns.references[k]);
}

/* The Jacobian times a seed for the knowns or, if `adjoint`, a seed for the unknowns times it. */
static inline Status derivative(Instance *m, const char *call, References unknowns,
                                References knowns, bool adjoint, const double seed[],
                                double result[]) {
    const References seeded = adjoint ? unknowns : knowns, asked = adjoint ? knowns : unknowns;
    if (expect_arrays(m, call, seeded.references, seed, seeded.count) ||
        expect_arrays(m, call, asked.references, result, asked.count)) {
        return STATUS_ERROR;
    }
    for (size_t i = 0; i < unknowns.count; i++) {
        const Reference vr = unknowns.references[i];
        if (result_index(vr) == NOT_FOUND) return refuse_reference(m, call, vr);
    }
    for (size_t k = 0; k < knowns.count; k++) {
        const Reference vr = knowns.references[k];
        if (argument_index(vr, false) == NOT_FOUND) return refuse_reference(m, call, vr);
    }
    /* FMI 2 lists the functions that may return Discard, and this is not one of them. */
    const Status invalid = FMI_VERSION == 2 ? STATUS_ERROR : invalid_status(m);
    m->cannot_discard = FMI_VERSION == 2;
    const Status status = validate(m);
    m->cannot_discard = false;
    if (status != STATUS_OK) return status;
    if (!m->has_jacobian) model_jacobian(arguments_in_use(m), m->jacobian);
    m->has_jacobian = true;
    memset(m->direction, 0, sizeof m->direction);
    (adjoint ? adjoint_product : forward_product)(m, unknowns, knowns, seed, result);
    for (size_t a = 0; a < asked.count; a++) {
        if (!is_finite(result[a])) return report(m, invalid, "A derivative is not finite in this state.");
    }
    return STATUS_OK;
}

#endif
