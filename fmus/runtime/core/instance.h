/* The data of an instance. */

/* The same values as in every version of FMI. Some importers stop at any status but OK, so
 * STATUS_WARNING only goes to the log, and is never returned. */
typedef enum { STATUS_OK, STATUS_WARNING, STATUS_DISCARD, STATUS_ERROR } Status;

enum {
    INSTANTIATED = 1,
    INITIALIZING = 2,
    IN_EVENT = 4,
    CONTINUOUS = 8,
    STEPPING = 16,
    TERMINATED = 32,
    STARTING = INSTANTIATED | INITIALIZING,
    RUNNING = IN_EVENT | CONTINUOUS | STEPPING,
    ANY_MODE = STARTING | RUNNING | TERMINATED
};

enum {
    N_KNOWNS = N_INPUTS + N_PARAMETERS,
    STATES = N_KNOWNS, /* the place of the first among the arguments */
    N_VARIABLES = sizeof VARIABLES / sizeof *VARIABLES
};

/* C has no empty arrays. */
#define ROOM(count) ((count) > 0 ? (count) : 1)

typedef struct {
    uint64_t words[N_TOPICS / 64 + 1];
} Topics;

/* All that a host can save and restore. It has no padding, so its bytes can be compared. */
typedef struct {
    double x[N_ARGUMENTS];
    double last_valid[N_ARGUMENTS];
    double start_time, stop_time, tolerance;
    double next_step;               /* the solver's, or 0 before its first */
    double overshoot[ROOM(N_STATES)]; /* how far the solver's states are past their limits */
    Topics warned;
    uint32_t mode;
    uint16_t is_co_simulation;
    uint8_t warned_of_kept_outputs;
    uint8_t stepped_on_placeholders; /* and no input was set since */
} Memory;

#if N_STATES > 0
/* The solver's scratch space, so that a step allocates nothing. */
typedef struct {
    double x[N_ARGUMENTS], held[N_HELD], slopes[N_SLOPES], factors[N_ENTRIES];
    double y[N_STATES], trial[N_STATES], rates[N_STATES], trial_rates[N_STATES], row[N_STATES];
    double k[N_SOLVER_STAGES][N_STATES];
} Solver;
#endif

typedef struct {
    Memory memory;
    uint32_t fresh; /* a bit for each stage whose results match the arguments */
    bool keeps_outputs, cannot_discard;
    double work[N_WORK];      /* the results, then what the stages hand to each other */
    double kept[N_ARGUMENTS]; /* what the results belong to, if keeps_outputs */
    double direction[N_ARGUMENTS], along[N_RESULTS]; /* for a derivative */
#if N_STATES > 0
    Solver solver;
#endif
    unsigned logged, asked_for; /* a bit for each log category */
    Host host;
    char name[];
} Instance;

#define BIT(number) ((uint32_t)1 << (number))
#define ALL_STAGES UINT32_MAX

static inline void forget_stages(Instance *m, uint32_t stages) {
    m->fresh &= ~stages;
    m->keeps_outputs = false;
}

static inline bool is_finite(double x) { return fabs(x) <= DBL_MAX; }
