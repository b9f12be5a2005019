/* Directional and adjoint derivatives, from the slopes of the results in one direction. */

#if FMI_VERSION > 1

typedef struct {
    const Reference *references;
    size_t count;
} References;

#if HAS_LOOPS
/* The unknowns move so that their residuals do not. Those follow the results in `along`. */
static void move_unknowns(Instance *m, const double *x) {
    Newton *n = &m->newton;
    for (int number = 0; number < N_LOOPS; number++) {
        const Pattern a = pattern_of(&LOOPS[number]);
        const double *residuals = m->along + N_RESULTS + LOOPS[number].rows;
        double *move = m->direction + LOOPS[number].first;
        bool moves = false;
        for (int i = 0; i < a.size; i++) moves = moves || residuals[i] != 0.0;
        if (!moves) continue;
        model_loop(number, x, n->values[0]);
        const bool is_regular = factor(&a, n->values[0] + 3 * a.size, 0.0, &n->lu);
        for (int i = 0; i < a.size; i++) move[i] = is_regular ? residuals[i] : NAN;
        if (is_regular) solve(&a, &n->lu, move);
        model_slopes_along(x, m->direction, m->along);
    }
}
#endif

/* Fills `along` with the slopes of the results, if the knowns move as the seeds say. */
static inline void move_along(Instance *m, const Reference knowns[], const double seed[],
                              size_t count) {
    const bool is_starting = m->memory.mode & STARTING; /* then a state is its start */
    memset(m->direction, 0, sizeof m->direction);
    for (size_t k = 0; k < count; k++) {
        const Variable *v = variable(knowns[k], false);
        m->direction[v->argument] += seed[k];
        if (is_starting && v->partner != NONE) m->direction[v->partner] += seed[k];
    }
    model_slopes_along(arguments_in_use(m), m->direction, m->along);
#if HAS_LOOPS
    move_unknowns(m, arguments_in_use(m));
#endif
}

static inline double slope_of(const Instance *m, Reference unknown) {
    return m->along[variable(unknown, false)->result];
}

static inline void forward_product(Instance *m, References unknowns, References knowns,
                                   const double seed[], double result[]) {
    move_along(m, knowns.references, seed, knowns.count);
    for (size_t i = 0; i < unknowns.count; i++) result[i] = slope_of(m, unknowns.references[i]);
}

static inline void adjoint_product(Instance *m, References unknowns, References knowns,
                                   const double seed[], double result[]) {
    const double one = 1.0;
    for (size_t k = 0; k < knowns.count; k++) {
        move_along(m, &knowns.references[k], &one, 1);
        result[k] = 0.0;
        for (size_t i = 0; i < unknowns.count; i++) {
            if (seed[i] != 0.0) result[k] += seed[i] * slope_of(m, unknowns.references[i]);
        }
    }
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
        const Variable *v = variable(unknowns.references[i], false);
        if (!v || v->result == NONE) return refuse_reference(m, call, unknowns.references[i]);
    }
    for (size_t k = 0; k < knowns.count; k++) {
        const Variable *v = variable(knowns.references[k], false);
        if (!v || v->argument == NONE || v->role == UNKNOWN_ROLE) {
            return refuse_reference(m, call, knowns.references[k]);
        }
    }
    /* FMI 2 lists the functions that may return Discard, and this is not one of them. */
    const Status invalid = FMI_VERSION == 2 ? STATUS_ERROR : invalid_status(m);
    m->cannot_discard = FMI_VERSION == 2;
    const Status status = validate(m);
    m->cannot_discard = false;
    if (status != STATUS_OK) return status;
    (adjoint ? adjoint_product : forward_product)(m, unknowns, knowns, seed, result);
    for (size_t a = 0; a < asked.count; a++) {
        if (!is_finite(result[a])) return report(m, invalid, "A derivative is not finite in this state.");
    }
    return STATUS_OK;
}

#endif
