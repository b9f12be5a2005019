/* A step in Co-Simulation. */

/* How far apart two times may be for a host's rounding. */
static inline double rounding(double time, double step_size) {
    const double share = 1e-4 * step_size;
    return (share < 1e-3 ? share : 1e-3) + 1e-9 + 16.0 * DBL_EPSILON * fabs(time);
}

/* The slopes hold for the next step, after which each input has its value at the end. */
static inline Status set_input_slopes(Instance *m, const char *call, const Reference vr[],
                                      size_t count, const int orders[], const double values[]) {
    if (expect_arrays(m, call, vr, values, count) || expect_arrays(m, call, vr, orders, count) ||
        expect_mode(m, call, STARTING | STEPPING)) {
        return STATUS_ERROR;
    }
    for (size_t i = 0; i < count; i++) {
        if (!is_real_input(vr[i])) return refuse_reference(m, call, vr[i]);
        if (!is_finite(values[i])) return refuse(m, call, "a derivative is not a finite number");
        if (orders[i] != 1 && values[i] != 0.0) return refuse(m, call, "the order must be 1");
    }
    for (size_t i = 0; i < count; i++) {
        if (orders[i] == 1) m->memory.input_slopes[vr[i] - STRIDE] = values[i];
        m->memory.has_slopes = m->memory.has_slopes || values[i] != 0.0;
    }
    return STATUS_OK;
}

RARE void end_ramps(Instance *m, double start, double end) {
    Memory *s = &m->memory;
    const Ramps ramps = {s->x, s->input_slopes, end - start};
    s->x[TIME] = start;
    for (int i = 0; i < N_INPUTS; i++) s->x[i] = ramped(&ramps, i, end);
    memset(s->input_slopes, 0, sizeof s->input_slopes);
    s->has_slopes = false;
    forget_stages(m, ~BIT(PARAMETER_STAGE));
}

static inline Status do_step(Instance *m, const char *call, double time, double step_size) {
    if (expect_mode(m, call, STEPPING)) return STATUS_ERROR;
    if (!(step_size >= 0.0)) return refuse(m, call, "the step size is negative or not a number");
    Memory *s = &m->memory;
    const double end = time + step_size;
    if (end > s->stop_time &&
        end - s->stop_time > rounding(end, step_size) + 1e-9 * (s->stop_time - s->start_time)) {
        return refuse_with(m, call, PAST_STOP_TIME, end, s->stop_time);
    }
    /* With no memory, a step need not begin where the last one ended. */
    if (HAS_MEMORY && !(fabs(time - s->x[TIME]) <= rounding(s->x[TIME], step_size))) {
        return refuse_with(m, call, NOT_WHERE_IT_ENDED, time, s->x[TIME]);
    }
    if (HAS_MEMORY && !is_finite(end)) return refuse(m, call, "the step size is not finite");
    const uint8_t was_excused = s->stepped_on_placeholders;
    if (was_excused && s->x[TIME] != s->start_time) forget_stages(m, ALL_STAGES);
    s->stepped_on_placeholders = false;
    Status status = validate(m);
    const double start = HAS_MEMORY ? s->x[TIME] : time;
#if HAS_MEMORY
    EventOutcome outcome;
    const double span = step_size + (time - start);
    if (status == STATUS_OK) status = span > 0.0 ? integrate(m, span, end) : handle_event(m, &outcome);
#endif
    s->stepped_on_placeholders = status == STATUS_OK ? m->keeps_outputs : was_excused;
    if (status != STATUS_OK) return status;
    if (!HAS_MEMORY && !m->keeps_outputs) keep_unknowns(m, current(m));
    if (s->has_slopes) end_ramps(m, start, end);
    s->x[TIME] = end;
    if (HAS_MEMORY || USES_TIME) forget_stages(m, ~BIT(PARAMETER_STAGE));
    return STATUS_OK;
}
