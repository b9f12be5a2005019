/* An instance: its data, its life cycle and its log.
 *
 * An FMU is one translation unit. Its adapter defines the type Host and the function host_log,
 * and includes core.h. Everything but the FMI functions is static, and no data is shared.
 */

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model_types.h"

#include "model.h"

/* Keeps what happens rarely, and its large buffers, out of the functions that run at each step. */
#if defined(__GNUC__)
#define RARE static __attribute__((cold, noinline))
#else
#define RARE static
#endif

/* The same values as in every version of FMI. */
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

enum { N_KNOWNS = N_INPUTS + N_PARAMETERS, MESSAGE_SIZE = 1024 };

/* All that a host can save and restore. It has no padding, so its bytes can be compared. */
typedef struct {
    double time;
    double knowns[N_KNOWNS];
    double last_valid[N_KNOWNS];
    uint64_t warned; /* the warning bits that were logged */
    uint32_t mode;
    uint16_t is_co_simulation;
    uint16_t warned_while_starting;
} State;

typedef struct {
    State state;
    uint32_t fresh;      /* a bit for each stage whose results match the knowns */
    double work[N_WORK]; /* the outputs, then what the stages hand to each other */
    bool has_jacobian;
    double jacobian[N_OUTPUTS * N_KNOWNS];
    Host host;
    char name[];
} Instance;

static void host_log(const Host *host, const char *name, Status status, const char *message);

static inline const char *log_category(Status status) {
    if (status == STATUS_WARNING) return "logStatusWarning";
    return status == STATUS_DISCARD ? "logStatusDiscard" : "logStatusError";
}

/* Warnings and errors are logged even with debug logging off: there is nothing else to log. */
RARE Status report(const Instance *m, Status status, const char *message) {
    host_log(&m->host, m->name, status, message);
    return status;
}

RARE Status refuse(const Instance *m, const char *call, const char *reason) {
    char message[MESSAGE_SIZE];
    if (!m) return STATUS_ERROR;
    snprintf(message, sizeof message, "%s: %s.", call, reason);
    return report(m, STATUS_ERROR, message);
}

RARE Status refuse_mode(const Instance *m, const char *call) {
    static const char *const modes[] = {"instantiated",  "initializing",
                                        "in event mode", "in continuous-time mode",
                                        "stepping",      "terminated"};
    char message[MESSAGE_SIZE];
    unsigned i = 0;
    if (!m) return STATUS_ERROR;
    while (m->state.mode >> (i + 1)) i++;
    snprintf(message, sizeof message, "%s is not allowed while the instance is %s.", call, modes[i]);
    return report(m, STATUS_ERROR, message);
}

static inline Status expect_mode(const Instance *m, const char *call, uint32_t modes) {
    return m && m->state.mode & modes ? STATUS_OK : refuse_mode(m, call);
}

#define BIT(stage) ((uint32_t)1 << (stage))
#define ALL_STAGES UINT32_MAX

static inline void forget_stages(Instance *m, uint32_t stages) {
    m->fresh &= ~stages;
    m->has_jacobian = false;
}

static inline Status change_mode(Instance *m, const char *call, uint32_t from, uint32_t to) {
    if (expect_mode(m, call, from)) return STATUS_ERROR;
    m->state.mode = to;
    return STATUS_OK;
}

static inline Status reset(Instance *m) {
    if (!m) return STATUS_ERROR;
    const uint16_t is_co_simulation = m->state.is_co_simulation;
    memset(&m->state, 0, sizeof m->state);
    m->state.is_co_simulation = is_co_simulation;
    m->state.mode = INSTANTIATED;
    for (int i = 0; i < N_KNOWNS; i++) m->state.knowns[i] = m->state.last_valid[i] = KNOWNS[i].start;
    forget_stages(m, ALL_STAGES);
    return STATUS_OK;
}

static inline Instance *instantiate(Host host, const char *name, const char *guid,
                                    bool is_co_simulation) {
    if (!name) name = "";
    if (!guid || strcmp(guid, MODEL_GUID) != 0) {
        host_log(&host, name, STATUS_ERROR,
                 "Wrong GUID: the model description does not belong to this binary, which has "
                 MODEL_GUID ".");
        return NULL;
    }
    Instance *m = calloc(1, sizeof *m + strlen(name) + 1);
    if (!m) {
        host_log(&host, name, STATUS_ERROR, "Out of memory.");
        return NULL;
    }
    memcpy(m->name, name, strlen(name));
    m->host = host;
    m->state.is_co_simulation = is_co_simulation;
    reset(m);
    return m;
}

/* For types, clocks and states that no block has: asking for none of them is fine. */
static inline Status expect_none(const Instance *m, const char *call, size_t count) {
    return m && count == 0 ? STATUS_OK : refuse(m, call, "the FMU has no such variables");
}

static inline Status unsupported(const Instance *m, const char *call) {
    return refuse(m, call, "the FMU does not support this function");
}

static inline Status set_time(Instance *m, const char *call, uint32_t modes, double time) {
    if (expect_mode(m, call, modes)) return STATUS_ERROR;
    m->state.time = time;
    return STATUS_OK;
}
