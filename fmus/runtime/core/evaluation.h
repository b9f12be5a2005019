/* Keeps the results in step with the arguments, computing only the stages that are asked for. */

/* The arguments that the results belong to, unless the outputs are kept. */
static inline double *current(Instance *m) {
#if HAS_EVENTS || HAS_LOOPS
    return m->settled;
#else
    return m->memory.x;
#endif
}

/* Lets any event happen to a copy of the arguments, and solves its unknowns. Between events the
 * switches stay as they are, unless a host steps past a time event. */
static inline Fault complete(Instance *m, double *x) {
#if HAS_EVENTS
    if (m->memory.mode != CONTINUOUS) return settle(m, x, m->event);
    if (x[TIME] > m->memory.next_event) follow_switches(x, m->event);
#endif
    return solve_loops(m, x);
}

/* A failed check says more than that there is no solution, unless it follows from that. */
static inline Fault to_blame(Fault failed, Fault incomplete) {
    if (failed == ALL_CHECKS_PASS) return incomplete;
    return HAS_LOOPS && incomplete >= UNSOLVED && CHECKS[failed].needs_unknowns ? incomplete : failed;
}

/* The next iteration begins here. A read alone leaves no such mark, so that rollback is exact. */
static inline void keep_unknowns(Instance *m, const double *x) {
    if (!HAS_LOOPS) return;
    memmove(m->memory.x + UNKNOWNS, x + UNKNOWNS, sizeof(double) * (N_ROWS - N_STATES));
    forget_stages(m, ~BIT(PARAMETER_STAGE));
}

static inline double *copied_arguments(Instance *m) {
    if (HAS_EVENTS || HAS_LOOPS) memmove(current(m), m->memory.x, sizeof m->memory.x);
    return current(m);
}

typedef struct {
    double value, limit;
    bool is_violated;
} Reading;

RARE Reading read_check(int check, const double *x) {
    double numbers[3 * ROOM(N_CHECKS)];
    model_check_numbers(x, numbers);
    return (Reading){numbers[3 * check], numbers[3 * check + 1], numbers[3 * check + 2] != 0.0};
}

RARE void describe_check(Message *message, int check, const double *x, bool with_hints) {
    const Reading reading = read_check(check, x);
    append_filled(message, CHECKS[check].message, reading.value, reading.limit);
    for (const Slip *slip = CHECKS[check].slips; with_hints && slip && slip->hint; slip++) {
        if (slip->low < reading.value && reading.value < slip->high) {
            append(message, " ");
            append(message, slip->hint);
        }
    }
}

/* In continuous-time mode a solver is only trying a state, and can go back. */
static inline Status invalid_status(const Instance *m) {
    return m->memory.mode == CONTINUOUS && !m->cannot_discard ? STATUS_DISCARD : STATUS_ERROR;
}

RARE void log_new_warnings(Instance *m, const Topics *warnings) {
    for (int i = 0; i < N_CHECKS; i++) {
        if (CHECKS[i].topic == NO_TOPIC) continue;
        const int word = CHECKS[i].topic / 64;
        const uint64_t bit = UINT64_C(1) << CHECKS[i].topic % 64;
        const bool is_new = bit & warnings->words[word] & ~m->memory.warned.words[word];
        /* Several checks may share a topic. */
        if (is_new && read_check(i, current(m)).is_violated) {
            Message message = {"", 0};
            describe_check(&message, i, current(m), true);
            m->memory.warned.words[word] |= bit;
            report(m, STATUS_WARNING, message.text);
        }
    }
}

RARE Fault first_failed_check(Instance *m, double *x, Topics *warnings) {
    forget_stages(m, ALL_STAGES);
    Fault incomplete = solve_constants(m, x);
    if (incomplete == ALL_CHECKS_PASS) incomplete = complete(m, x);
    model_stages(BIT(PARAMETER_STAGE), x, m->work);
    return to_blame(model_checks(x, m->work, warnings->words), incomplete);
}

#if HAS_LOOPS
/* Beyond their ranges equations can have false solutions, and a jump may lead to one. */
RARE Fault solve_afresh(Instance *m, Topics *warnings) {
    double *x = copied_arguments(m);
    for (int i = N_CONSTANT_LOOPS; i < N_LOOPS; i++) put_at_start(&LOOPS[i], x);
    *warnings = (Topics){{0}};
    if (first_failed_check(m, x, warnings) == ALL_CHECKS_PASS) return ALL_CHECKS_PASS;
    return first_failed_check(m, copied_arguments(m), warnings);
}
#endif

/* Computes every result. */
RARE Fault first_fault(Instance *m, double *x, Topics *warnings) {
    const Fault failed = first_failed_check(m, x, warnings);
    if (failed != ALL_CHECKS_PASS) return failed;
    model_stages(~BIT(PARAMETER_STAGE), x, m->work);
    for (int i = 0; i < N_RESULTS; i++) {
        if (!is_finite(m->work[i])) return N_CHECKS + i;
    }
    return ALL_CHECKS_PASS;
}

RARE void remember_if_valid(Instance *m) {
    Topics unused = {{0}};
    put_states_at_start(m->memory.x);
    if (first_fault(m, copied_arguments(m), &unused) == ALL_CHECKS_PASS) {
        memcpy(m->memory.last_valid, m->memory.x, sizeof m->memory.x);
    }
}

/* Whether the check fails on an input of exactly 0. It leaves in `kept` the arguments with the
 * last valid value for each such input. */
RARE bool fails_on_zero_input(Instance *m, int check) {
    Topics unused = {{0}};
    const double value = read_check(check, current(m)).value;
    memcpy(m->kept, m->memory.x, sizeof m->kept);
    for (int i = 0; i < N_INPUTS; i++) {
        if (m->kept[i] == 0.0) m->kept[i] = m->memory.last_valid[i];
    }
    return value == 0.0 && first_failed_check(m, m->kept, &unused) != check;
}

RARE void describe_unsettled(Message *message, Fault fault, const double *x) {
#if HAS_EVENTS
    if (fault < UNSOLVED) append(message, RENEWED[fault - RESTLESS].name);
#endif
    if (fault < UNSOLVED) append(message, NEVER_SETTLES);
#if HAS_LOOPS
    if (fault >= UNSOLVED) append(message, LOOPS[fault - UNSOLVED].unsolved);
#endif
    append_filled(message, " " AT_TIME, 0.0, x[TIME]);
}

RARE void describe_fault(Message *message, Instance *m, Fault fault) {
    if (fault >= RESTLESS) {
        describe_unsettled(message, fault, current(m));
        return;
    }
    if (fault >= N_CHECKS) {
        append_filled(message, RESULTS[fault - N_CHECKS].not_finite, m->work[fault - N_CHECKS], 0.0);
        return;
    }
    const bool is_zero = fails_on_zero_input(m, fault);
    describe_check(message, fault, current(m), !is_zero);
    if (is_zero) append(message, " " IS_IT_CONNECTED);
}

RARE Status report_fault(Instance *m, Fault fault) {
    Message message = {"", 0};
    describe_fault(&message, m, fault);
    return report(m, invalid_status(m), message.text);
}

/* Warns once of the fault, and takes the results from `kept`. */
RARE Status keep_outputs(Instance *m, Message *fault) {
    Topics unused = {{0}};
    append(fault, " " KEEPS_OUTPUTS);
    report_kept_outputs(m, true, fault->text);
    first_fault(m, m->kept, &unused);
    m->fresh = ~BIT(PARAMETER_STAGE); /* the parameters may be the last valid ones */
    m->keeps_outputs = true;
    return STATUS_OK;
}

/* A master does not know all inputs yet, so an invalid state only warns. */
RARE Status validate_while_starting(Instance *m) {
    Message message = {"", 0};
    Topics warnings = {{0}};
    const Fault fault = first_fault(m, copied_arguments(m), &warnings);
    if (fault == ALL_CHECKS_PASS) {
        report_kept_outputs(m, false, FOLLOWS_AGAIN);
        log_new_warnings(m, &warnings);
        m->fresh = ALL_STAGES;
        return STATUS_OK;
    }
    describe_fault(&message, m, fault);
    memcpy(m->kept, m->memory.last_valid, sizeof m->kept);
    m->kept[TIME] = m->memory.x[TIME];
    return keep_outputs(m, &message);
}

/* A host's solver lets a state that settles on a limit pass it, by as much as its tolerance. */
RARE bool put_states_on_limits(Instance *m) {
    bool moved = false;
#if N_STATES > 0
    Memory *s = &m->memory;
    const double *limits = m->solver.held;
    const double slack = s->tolerance > DEFAULT_TOLERANCE ? s->tolerance : DEFAULT_TOLERANCE;
    model_hold(s->x, m->solver.held);
    for (int i = 0; i < N_STATES; i++) {
        const double y = s->x[STATES + i], low = limits[i], high = limits[N_ROWS + i];
        const double inside = y < low ? low : y > high ? high : y;
        if (inside != y && fabs(y - inside) <= slack * (fabs(y) + ROWS[i].nominal)) {
            s->x[STATES + i] = inside;
            s->overshoot[i] = y - inside;
            moved = true;
        }
    }
#else
    (void)m;
#endif
    return moved;
}

/* Some masters write zeros to connected inputs before the first real values. They step on those,
 * and read the outputs after that step. */
RARE Status excuse_or_report(Instance *m, int check) {
    Message message = {"", 0};
    Topics unused = {{0}};
    const Memory *s = &m->memory;
    const bool is_start = s->x[TIME] == s->start_time || s->stepped_on_placeholders;
    if (!is_start || check >= N_CHECKS || !fails_on_zero_input(m, check)) return report_fault(m, check);
    const Fault other = first_failed_check(m, m->kept, &unused);
    if (other != ALL_CHECKS_PASS) {
        if (other >= RESTLESS) describe_unsettled(&message, other, m->kept);
        if (other < RESTLESS) describe_check(&message, other, m->kept, true);
        return report(m, invalid_status(m), message.text);
    }
    describe_fault(&message, m, check);
    /* States move on, and so should feel those inputs that are real. */
    if (!HAS_MEMORY) memcpy(m->kept, s->last_valid, sizeof(double) * N_KNOWNS);
    return keep_outputs(m, &message);
}

static inline Status validate(Instance *m) {
    Memory *s = &m->memory;
    if (m->fresh & BIT(CHECK_STAGE)) return STATUS_OK;
    if (s->mode & STARTING) return validate_while_starting(m);
    Fault incomplete = ALL_CHECKS_PASS;
    if (!(m->fresh & BIT(PARAMETER_STAGE))) {
        incomplete = solve_constants(m, s->x);
        model_stages(BIT(PARAMETER_STAGE), s->x, m->work);
    }
    Topics warnings = {{0}};
    double *x = copied_arguments(m);
    if (incomplete == ALL_CHECKS_PASS) incomplete = complete(m, x);
    Fault failed = to_blame(model_checks(x, m->work, warnings.words), incomplete);
    if (failed != ALL_CHECKS_PASS && !s->is_co_simulation && put_states_on_limits(m)) {
        failed = first_failed_check(m, copied_arguments(m), &warnings);
    }
#if HAS_LOOPS
    if (failed != ALL_CHECKS_PASS && failed < N_CHECKS && CHECKS[failed].needs_unknowns) {
        failed = solve_afresh(m, &warnings);
    }
#endif
    if (failed != ALL_CHECKS_PASS) return excuse_or_report(m, failed);
    if (s->warned_of_kept_outputs) report_kept_outputs(m, false, FOLLOWS_AGAIN);
    m->fresh = BIT(PARAMETER_STAGE) | BIT(CHECK_STAGE);
    if (s->x[TIME] == s->start_time) memcpy(s->last_valid, s->x, sizeof s->x);
    uint64_t news = 0;
    for (int i = 0; i <= N_TOPICS / 64; i++) news |= warnings.words[i] & ~s->warned.words[i];
    if (news) log_new_warnings(m, &warnings);
    return STATUS_OK;
}

/* The arguments that the results belong to, once they are validated. */
static inline const double *arguments_in_use(Instance *m) {
    return m->keeps_outputs ? m->kept : current(m);
}

static inline Status update(Instance *m, uint32_t stages) {
    const Status status = validate(m);
    if (status == STATUS_OK && stages & ~m->fresh && !m->keeps_outputs) {
        model_stages(stages & ~m->fresh, current(m), m->work);
        m->fresh |= stages;
    }
    return status;
}
