/* A step in Co-Simulation. */

/* How far apart two times may be for a host's rounding. */
static inline double rounding(double time, double step_size) {
    const double share = 1e-4 * step_size;
    return (share < 1e-3 ? share : 1e-3) + 1e-9 + 16.0 * DBL_EPSILON * fabs(time);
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
    /* With no states there is no memory, so a step need not begin where the last one ended. */
    if (N_STATES > 0 && !(fabs(time - s->x[TIME]) <= rounding(s->x[TIME], step_size))) {
        return refuse_with(m, call, NOT_WHERE_IT_ENDED, time, s->x[TIME]);
    }
    if (N_STATES > 0 && !is_finite(end)) return refuse(m, call, "the step size is not finite");
    const uint8_t was_excused = s->stepped_on_placeholders;
    if (was_excused && s->x[TIME] != s->start_time) forget_stages(m, ALL_STAGES);
    s->stepped_on_placeholders = false;
    Status status = validate(m);
#if N_STATES > 0
    const double span = step_size + (time - s->x[TIME]);
    if (status == STATUS_OK && span > 0.0) status = integrate(m, span);
#endif
    s->stepped_on_placeholders = status == STATUS_OK ? m->keeps_outputs : was_excused;
    if (status != STATUS_OK) return status;
    s->x[TIME] = end;
    if (N_STATES > 0 || USES_TIME) forget_stages(m, ~BIT(PARAMETER_STAGE));
    return STATUS_OK;
}
