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
    UNKNOWNS = STATES + N_STATES,
    N_VARIABLES = sizeof VARIABLES / sizeof *VARIABLES,
    INDICATORS = N_RENEWED, /* places in what model_event computes */
    NEXT_TIME = INDICATORS + N_INDICATORS,
    N_EVENT = NEXT_TIME + 1
};

/* What is wrong with some arguments: a check's number, or N_CHECKS plus that of a result that is
 * not finite, or RESTLESS plus that of what an event changes without end, or UNSOLVED plus that of
 * a loop. */
typedef int Fault;
enum { RESTLESS = N_CHECKS + N_RESULTS, UNSOLVED = RESTLESS + N_RENEWED };

/* C has no empty arrays. */
#define ROOM(count) ((count) > 0 ? (count) : 1)

typedef struct {
    uint64_t words[N_TOPICS / 64 + 1];
} Topics;

/* How many events there have been since a time. */
typedef struct {
    double since, events;
} Pace;

/* All that a host can save and restore. It has no padding, so its bytes can be compared. */
typedef struct {
    double x[N_ARGUMENTS];
    double last_valid[N_ARGUMENTS];
    double start_time, stop_time, tolerance;
    double next_step;               /* the solver's, or 0 before its first */
    double overshoot[ROOM(N_STATES)]; /* how far the solver's states are past their limits */
    double input_slopes[ROOM(N_INPUTS)], next_event;
    Pace pace;
    Topics warned;
    uint32_t mode;
    uint8_t is_co_simulation, has_slopes;
    uint8_t warned_of_kept_outputs;
    uint8_t stepped_on_placeholders; /* and no input was set since */
} Memory;

/* Inputs that move along straight lines, from the arguments at the start of a step. */
typedef struct {
    const double *x, *slopes;
    double span;
} Ramps;

#if !HAS_MEMORY
#define N_ENTRIES 0
#endif
#if !HAS_LOOPS
#define MOST_LOOP_ROWS 0
#define MOST_LOOP_ENTRIES 0
#endif
enum { MOST_ROWS = ROOM(HAS_MEMORY && N_ROWS > MOST_LOOP_ROWS ? N_ROWS : MOST_LOOP_ROWS) };

/* The factors of a sparse matrix, in its own places. If a pivot was bad, they are dense instead. */
typedef struct {
    double factors[ROOM(N_ENTRIES + MOST_LOOP_ENTRIES)], row[MOST_ROWS];
    bool is_dense;
    int swaps[MOST_ROWS];
    double dense[MOST_ROWS * MOST_ROWS];
} Factors;

#if HAS_LOOPS
typedef struct {
    double values[2][3 * MOST_LOOP_ROWS + MOST_LOOP_ENTRIES]; /* of model_loop, here and at a trial */
    double guess[MOST_LOOP_ROWS], from[MOST_LOOP_ROWS], step[MOST_LOOP_ROWS], rest[MOST_LOOP_ROWS];
    Factors lu;
} Newton;
#endif

#if HAS_MEMORY
/* The solver's scratch space, so that a step allocates nothing. */
typedef struct {
    double x[N_ARGUMENTS], before[N_ARGUMENTS], held[ROOM(N_HELD)], slopes[N_SLOPES];
    double y[MOST_ROWS], trial[MOST_ROWS], between[MOST_ROWS];
    double rates[MOST_ROWS], trial_rates[MOST_ROWS], k[N_SOLVER_STAGES][MOST_ROWS];
    double event[N_EVENT], probe[N_EVENT]; /* at `y`, and anywhere */
    const Ramps *ramps;                    /* NULL if the inputs are held */
    Factors lu;
} Solver;
#endif

typedef struct {
    Memory memory;
    uint32_t fresh; /* a bit for each stage whose results match the arguments */
    bool keeps_outputs, cannot_discard;
    double work[N_WORK];      /* the results, then what the stages hand to each other */
    double kept[N_ARGUMENTS]; /* what the results belong to, if keeps_outputs */
    double direction[N_ARGUMENTS], along[N_RESULTS + N_UNKNOWNS]; /* for a derivative */
#if HAS_LOOPS
    Newton newton;
#endif
#if HAS_EVENTS || HAS_LOOPS
    double settled[N_ARGUMENTS], event[N_EVENT]; /* as an event now would leave the arguments */
#endif
#if HAS_MEMORY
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

static inline double larger(double a, double b) { return a > b ? a : b; }

static inline double smaller(double a, double b) { return a < b ? a : b; }

/* A ramp that ends at 0 must not pass it by rounding, since 0 is often a limit. */
static inline double ramped(const Ramps *ramps, int input, double time) {
    const double first = ramps->x[input], slope = ramps->slopes[input];
    const double value = first + slope * smaller(time - ramps->x[TIME], ramps->span);
    return fabs(value) < 4.0 * DBL_EPSILON * (fabs(first) + fabs(slope * time)) ? 0.0 : value;
}
