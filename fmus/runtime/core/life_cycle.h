/* Creating an instance, and moving it between the standard's modes. */

RARE Status refuse_mode(const Instance *m, const char *call) {
    static const char *const modes[] = {"instantiated",  "initializing",
                                        "in event mode", "in continuous-time mode",
                                        "stepping",      "terminated"};
    char message[MESSAGE_SIZE];
    unsigned i = 0;
    if (!m) return STATUS_ERROR;
    while (m->memory.mode >> (i + 1)) i++;
    snprintf(message, sizeof message, "%s is not allowed while the instance is %s.", call, modes[i]);
    return report(m, STATUS_ERROR, message);
}

static inline Status expect_mode(const Instance *m, const char *call, uint32_t modes) {
    return m && m->memory.mode & modes ? STATUS_OK : refuse_mode(m, call);
}

static inline Status change_mode(Instance *m, const char *call, uint32_t from, uint32_t to) {
    if (expect_mode(m, call, from)) return STATUS_ERROR;
    m->memory.mode = to;
    return STATUS_OK;
}

static inline void put_states_at_start(double *x) {
    for (const Variable *v = VARIABLES; v < VARIABLES + N_VARIABLES; v++) {
        if (v->role == START_ROLE) x[v->partner] = x[v->argument];
    }
}

static inline Status reset(Instance *m) {
    if (!m) return STATUS_ERROR;
    Memory *s = &m->memory;
    const uint8_t is_co_simulation = s->is_co_simulation;
    memset(s, 0, sizeof *s);
    s->is_co_simulation = is_co_simulation;
    s->mode = INSTANTIATED;
    s->stop_time = s->next_event = INFINITY;
    s->tolerance = DEFAULT_TOLERANCE;
    for (int i = 0; i < N_KNOWNS; i++) s->x[i] = VARIABLES[i].start;
    for (const Variable *v = VARIABLES; HAS_LOOPS && v < VARIABLES + N_VARIABLES; v++) {
        if (v->role == UNKNOWN_ROLE) s->x[v->argument] = v->start;
    }
    put_states_at_start(s->x);
    memcpy(s->last_valid, s->x, sizeof s->x);
    forget_stages(m, ALL_STAGES);
    return STATUS_OK;
}

static inline Instance *instantiate(Host host, const char *name, const char *guid,
                                    bool is_co_simulation, bool logging) {
    if (!name) name = "";
    if (!guid || strcmp(guid, MODEL_GUID) != 0) {
        host_log(&host, name, STATUS_ERROR, CATEGORIES[STATUS_ERROR],
                 "Wrong GUID: the model description does not belong to this binary, which has "
                 MODEL_GUID ".");
        return NULL;
    }
    Instance *m = calloc(1, sizeof *m + strlen(name) + 1);
    if (!m) {
        host_log(&host, name, STATUS_ERROR, CATEGORIES[STATUS_ERROR], "Out of memory.");
        return NULL;
    }
    memcpy(m->name, name, strlen(name));
    m->host = host;
    m->logged = ALL_CATEGORIES;
    m->asked_for = logging ? ALL_CATEGORIES : 0;
    m->memory.is_co_simulation = is_co_simulation;
    reset(m);
    return m;
}

static inline Status set_time(Instance *m, const char *call, uint32_t modes, double time) {
    if (expect_mode(m, call, modes)) return STATUS_ERROR;
    m->memory.x[TIME] = time;
    if (m->memory.mode & STARTING) m->memory.start_time = time;
    if (USES_TIME || m->keeps_outputs) forget_stages(m, ~BIT(PARAMETER_STAGE));
    return STATUS_OK;
}

/* Hosts that have no tolerance sometimes pass 0 as one. */
static inline Status set_experiment(Instance *m, const char *call, bool has_tolerance,
                                    double tolerance, double start, bool has_stop, double stop) {
    if (!is_finite(start)) return refuse(m, call, "the start time is not a finite number");
    if (set_time(m, call, INSTANTIATED, start)) return STATUS_ERROR;
    m->memory.stop_time = has_stop ? stop : INFINITY;
    if (!(has_tolerance && tolerance > 0.0)) tolerance = DEFAULT_TOLERANCE;
    if (tolerance < FINEST_TOLERANCE) tolerance = FINEST_TOLERANCE;
    m->memory.tolerance = tolerance < COARSEST_TOLERANCE ? tolerance : COARSEST_TOLERANCE;
    return STATUS_OK;
}

/* For types and clocks that no block has: asking for none of them is fine. */
static inline Status expect_none(const Instance *m, const char *call, size_t count) {
    return m && count == 0 ? STATUS_OK : refuse(m, call, "the FMU has no such variables");
}

static inline Status unsupported(const Instance *m, const char *call) {
    return refuse(m, call, "the FMU does not support this function");
}
