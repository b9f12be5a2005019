/* Keeps the outputs in step with the inputs, computing only the stages that are asked for. */

typedef struct {
    char text[MESSAGE_SIZE];
    size_t length;
} Message;

RARE void append(Message *message, const char *text) {
    while (*text && message->length + 1 < MESSAGE_SIZE) message->text[message->length++] = *text++;
    message->text[message->length] = '\0';
}

RARE void describe(Message *message, const Check *check, double value, double limit) {
    message->length = 0;
    for (const char *c = check->message; *c; c++) {
        char piece[32] = {*c};
        if (*c == LIMIT_MARK) snprintf(piece, sizeof piece, LIMIT_FORMAT, limit);
        if (*c == VALUE_MARK) snprintf(piece, sizeof piece, VALUE_FORMAT, value);
        /* C libraries disagree on how to spell NaN. */
        append(message, *c == VALUE_MARK && value != value ? "nan" : piece);
    }
    for (const Slip *slip = check->slips; slip && slip->hint; slip++) {
        if (slip->low < value && value < slip->high) {
            append(message, " ");
            append(message, slip->hint);
        }
    }
}

RARE void describe_check(Message *message, int index, const double *knowns) {
    double numbers[2 * N_CHECKS];
    model_check_numbers(knowns, numbers);
    describe(message, &CHECKS[index], numbers[2 * index], numbers[2 * index + 1]);
}

RARE void describe_output(Message *message, const Instance *m, size_t output) {
    const Check check = {OUTPUTS[output].not_finite, NULL, 0};
    describe(message, &check, m->work[output], 0.0);
}

static inline bool is_finite(double x) { return fabs(x) <= DBL_MAX; }

/* In continuous-time mode a solver is only trying a state, and can go back. */
static inline Status invalid_status(const Instance *m) {
    return m->state.mode == CONTINUOUS ? STATUS_DISCARD : STATUS_ERROR;
}

RARE Status log_new_warnings(Instance *m, uint64_t warnings) {
    Status status = STATUS_OK;
    for (int i = 0; i < N_CHECKS; i++) {
        if (CHECKS[i].warning_bit & warnings & ~m->state.warned) {
            Message message;
            describe_check(&message, i, m->state.knowns);
            m->state.warned |= CHECKS[i].warning_bit;
            status = report(m, STATUS_WARNING, message.text);
        }
    }
    return status;
}

/* Computes every output. If the knowns are invalid, it says why in `message`. */
RARE bool try_knowns(Instance *m, const double *knowns, uint64_t *warnings, Message *message) {
    forget_stages(m, ALL_STAGES);
    model_stages(BIT(PARAMETER_STAGE), knowns, m->work);
    const int failed = model_checks(knowns, m->work, warnings);
    if (failed != ALL_CHECKS_PASS) {
        describe_check(message, failed, knowns);
        return false;
    }
    model_stages(~BIT(PARAMETER_STAGE), knowns, m->work);
    for (size_t i = 0; i < N_OUTPUTS; i++) {
        if (!is_finite(m->work[i])) {
            describe_output(message, m, i);
            return false;
        }
    }
    return true;
}

RARE void remember_if_valid(Instance *m) {
    Message unused;
    uint64_t warnings = 0;
    if (try_knowns(m, m->state.knowns, &warnings, &unused)) {
        memcpy(m->state.last_valid, m->state.knowns, sizeof m->state.knowns);
    }
}

/* Masters pass placeholder zeros while initializing, so there an invalid state only warns. */
RARE Status validate_while_starting(Instance *m) {
    Message message, unused;
    uint64_t warnings = 0;
    Status status = STATUS_OK;
    if (try_knowns(m, m->state.knowns, &warnings, &message)) {
        status = log_new_warnings(m, warnings);
    } else {
        try_knowns(m, m->state.last_valid, &warnings, &unused);
        append(&message, " " KEEPS_OUTPUTS);
        if (!m->state.warned_while_starting) status = report(m, STATUS_WARNING, message.text);
        m->state.warned_while_starting = true;
    }
    m->fresh = ALL_STAGES;
    return status;
}

RARE Status report_check(const Instance *m, int index) {
    Message message;
    describe_check(&message, index, m->state.knowns);
    return report(m, invalid_status(m), message.text);
}

RARE Status report_output(const Instance *m, size_t output) {
    Message message;
    describe_output(&message, m, output);
    return report(m, invalid_status(m), message.text);
}

static inline Status validate(Instance *m) {
    if (m->fresh & BIT(CHECK_STAGE)) return STATUS_OK;
    if (m->state.mode & STARTING) return validate_while_starting(m);
    if (!(m->fresh & BIT(PARAMETER_STAGE))) {
        model_stages(BIT(PARAMETER_STAGE), m->state.knowns, m->work);
    }
    uint64_t warnings = 0;
    const int failed = model_checks(m->state.knowns, m->work, &warnings);
    if (failed != ALL_CHECKS_PASS) return report_check(m, failed);
    m->fresh = BIT(PARAMETER_STAGE) | BIT(CHECK_STAGE);
    return warnings & ~m->state.warned ? log_new_warnings(m, warnings) : STATUS_OK;
}

static inline Status update(Instance *m, uint32_t stages) {
    const Status status = validate(m);
    if (status <= STATUS_WARNING && stages & ~m->fresh) {
        model_stages(stages & ~m->fresh, m->state.knowns, m->work);
        m->fresh |= stages;
    }
    return status;
}

static inline Status exit_initialization(Instance *m, const char *call, uint32_t next_mode) {
    if (change_mode(m, call, INITIALIZING, next_mode)) return STATUS_ERROR;
    forget_stages(m, ALL_STAGES); /* they may be the last valid ones */
    return STATUS_OK;
}

/* A block has no memory, so a step need not begin where the last one ended. */
static inline Status do_step(Instance *m, const char *call, double time, double step_size) {
    if (expect_mode(m, call, STEPPING)) return STATUS_ERROR;
    if (!(step_size >= 0.0)) return refuse(m, call, "the step size is negative or not a number");
    const Status status = validate(m);
    if (status <= STATUS_WARNING) m->state.time = time + step_size;
    return status;
}
