/* FMI 3.0 for Co-Simulation and Model Exchange. */

#include "model.h"

#include "fmi3Functions.h"

#define FMI_VERSION 3
typedef fmi3Boolean Boolean;
typedef struct {
    fmi3LogMessageCallback logger;
    fmi3InstanceEnvironment environment;
    bool uses_event_mode;
} Host;

#include "core.h"

#define RETURN(status) return (fmi3Status)(status)
#define REFERENCES const fmi3ValueReference vr[], size_t n

static void host_log(const Host *host, const char *name, Status status, const char *category,
                     const char *message) {
    if (!host->logger) return;
    host->logger(host->environment, (fmi3Status)status, category, message);
}

static void clear(fmi3Boolean *flag) {
    if (flag) *flag = false;
}

const char *fmi3GetVersion(void) { return fmi3Version; }

fmi3Status fmi3SetDebugLogging(fmi3Instance c, fmi3Boolean on, size_t n, const fmi3String names[]) {
    RETURN(set_logging(c, __func__, on, n, names));
}

/* Life cycle */

#define INSTANCE_ARGUMENTS \
    fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible, fmi3Boolean logging

fmi3Instance fmi3InstantiateModelExchange(INSTANCE_ARGUMENTS, fmi3InstanceEnvironment environment,
                                          fmi3LogMessageCallback logger) {
    return instantiate((Host){logger, environment, true}, name, token, false, logging);
}

fmi3Instance fmi3InstantiateCoSimulation(INSTANCE_ARGUMENTS, fmi3Boolean uses_event_mode,
                                         fmi3Boolean allows_early_return, REFERENCES,
                                         fmi3InstanceEnvironment environment,
                                         fmi3LogMessageCallback logger,
                                         fmi3IntermediateUpdateCallback update_callback) {
    return instantiate((Host){logger, environment, uses_event_mode}, name, token, true, logging);
}

fmi3Instance fmi3InstantiateScheduledExecution(INSTANCE_ARGUMENTS,
                                               fmi3InstanceEnvironment environment,
                                               fmi3LogMessageCallback logger,
                                               fmi3ClockUpdateCallback clock_callback,
                                               fmi3LockPreemptionCallback lock,
                                               fmi3UnlockPreemptionCallback unlock) {
    const Host host = {logger, environment, false};
    host_log(&host, name, STATUS_ERROR, CATEGORIES[STATUS_ERROR],
             "The FMU does not support Scheduled Execution.");
    return NULL;
}

void fmi3FreeInstance(fmi3Instance c) { free(c); }

fmi3Status fmi3EnterInitializationMode(fmi3Instance c, fmi3Boolean has_tolerance,
                                       fmi3Float64 tolerance, fmi3Float64 start,
                                       fmi3Boolean has_stop, fmi3Float64 stop) {
    if (set_experiment(c, __func__, has_tolerance, tolerance, start, has_stop, stop)) return fmi3Error;
    RETURN(change_mode(c, __func__, INSTANTIATED, INITIALIZING));
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance c) {
    Instance *m = c;
    RETURN(exit_initialization(m, __func__, m && m->host.uses_event_mode ? IN_EVENT : STEPPING));
}

fmi3Status fmi3Terminate(fmi3Instance c) { RETURN(change_mode(c, __func__, RUNNING, TERMINATED)); }

fmi3Status fmi3Reset(fmi3Instance c) { RETURN(reset(c)); }

/* There is nothing to configure, but FMI Kit for Simulink passes through the mode all the same. */
#define CONFIGURATION(function)                                              \
    fmi3Status function(fmi3Instance c) {                                    \
        RETURN(expect_mode(c, __func__, INSTANTIATED | IN_EVENT | STEPPING)); \
    }

CONFIGURATION(fmi3EnterConfigurationMode)
CONFIGURATION(fmi3ExitConfigurationMode)

/* Variables, which are all scalars */

static Status expect_count(const Instance *m, const char *call, size_t n, size_t n_values) {
    return n == n_values ? STATUS_OK : refuse(m, call, "it takes one value for each reference");
}

#define ACCESSOR(function, Type, access)                                         \
    fmi3Status function(fmi3Instance c, REFERENCES, Type v[], size_t n_values) { \
        if (expect_count(c, __func__, n, n_values)) return fmi3Error;            \
        RETURN(access(c, __func__, vr, n, v));                                   \
    }

ACCESSOR(fmi3GetFloat64, fmi3Float64, get_reals)
ACCESSOR(fmi3SetFloat64, const fmi3Float64, set_reals)
ACCESSOR(fmi3GetBoolean, fmi3Boolean, get_booleans)
ACCESSOR(fmi3SetBoolean, const fmi3Boolean, set_booleans)

#define ABSENT(function, ...) \
    fmi3Status function(fmi3Instance c, __VA_ARGS__) { RETURN(expect_none(c, __func__, n)); }
#define UNUSED_TYPE(Type)                                              \
    ABSENT(fmi3Get##Type, REFERENCES, fmi3##Type v[], size_t n_values) \
    ABSENT(fmi3Set##Type, REFERENCES, const fmi3##Type v[], size_t n_values)

UNUSED_TYPE(Float32)
UNUSED_TYPE(Int8)
UNUSED_TYPE(UInt8)
UNUSED_TYPE(Int16)
UNUSED_TYPE(UInt16)
UNUSED_TYPE(Int32)
UNUSED_TYPE(UInt32)
UNUSED_TYPE(Int64)
UNUSED_TYPE(UInt64)
UNUSED_TYPE(String)
ABSENT(fmi3GetBinary, REFERENCES, size_t sizes[], fmi3Binary v[], size_t n_values)
ABSENT(fmi3SetBinary, REFERENCES, const size_t sizes[], const fmi3Binary v[], size_t n_values)

/* The result may have room to spare: FMPy sizes an adjoint's by the number of outputs. */
#define DERIVATIVE(function, adjoint)                                                         \
    fmi3Status function(fmi3Instance c, const fmi3ValueReference outputs[], size_t n_outputs, \
                        const fmi3ValueReference knowns[], size_t n_knowns,                   \
                        const fmi3Float64 seed[], size_t n_seed, fmi3Float64 result[],        \
                        size_t n_result) {                                                    \
        if (expect_count(c, __func__, adjoint ? n_outputs : n_knowns, n_seed)) {              \
            return fmi3Error;                                                                 \
        }                                                                                     \
        if (n_result < (adjoint ? n_knowns : n_outputs)) {                                    \
            RETURN(refuse(c, __func__, "the array for the result is too short"));             \
        }                                                                                     \
        RETURN(derivative(c, __func__, (References){outputs, n_outputs},                      \
                          (References){knowns, n_knowns}, adjoint, seed, result));            \
    }

DERIVATIVE(fmi3GetDirectionalDerivative, false)
DERIVATIVE(fmi3GetAdjointDerivative, true)

/* State */

fmi3Status fmi3GetFMUState(fmi3Instance c, fmi3FMUState *s) { RETURN(get_state(c, __func__, s)); }

fmi3Status fmi3SetFMUState(fmi3Instance c, fmi3FMUState s) { RETURN(set_state(c, __func__, s)); }

fmi3Status fmi3FreeFMUState(fmi3Instance c, fmi3FMUState *s) { RETURN(free_state(c, s)); }

fmi3Status fmi3SerializedFMUStateSize(fmi3Instance c, fmi3FMUState s, size_t *size) {
    RETURN(serialized_size(c, __func__, size));
}

fmi3Status fmi3SerializeFMUState(fmi3Instance c, fmi3FMUState s, fmi3Byte bytes[], size_t size) {
    RETURN(serialize(c, __func__, s, bytes, size));
}

fmi3Status fmi3DeserializeFMUState(fmi3Instance c, const fmi3Byte bytes[], size_t size,
                                   fmi3FMUState *s) {
    RETURN(deserialize(c, __func__, bytes, size, s));
}

/* Event mode */

fmi3Status fmi3EnterEventMode(fmi3Instance c) {
    Instance *m = c;
    RETURN(enter_event_mode(m, __func__, m && m->host.uses_event_mode ? RUNNING : 0));
}

fmi3Status fmi3UpdateDiscreteStates(fmi3Instance c, fmi3Boolean *again, fmi3Boolean *terminate,
                                    fmi3Boolean *new_nominals, fmi3Boolean *new_states,
                                    fmi3Boolean *has_next_event, fmi3Float64 *next_event) {
    clear(again);
    clear(terminate);
    clear(new_nominals);
    EventOutcome outcome;
    const Status status = update_discrete_states(c, __func__, &outcome);
    if (new_states) *new_states = outcome.states_changed;
    if (has_next_event) *has_next_event = is_finite(outcome.next_time);
    if (next_event) *next_event = is_finite(outcome.next_time) ? outcome.next_time : 0.0;
    RETURN(status);
}

static Status resume(Instance *m, const char *call, bool is_co_simulation) {
    const bool fits = m && m->memory.is_co_simulation == is_co_simulation;
    return leave_event_mode(m, call, fits ? IN_EVENT : 0, is_co_simulation ? STEPPING : CONTINUOUS);
}

/* Model Exchange */

fmi3Status fmi3EnterContinuousTimeMode(fmi3Instance c) {
    RETURN(resume(c, __func__, false));
}

fmi3Status fmi3CompletedIntegratorStep(fmi3Instance c, fmi3Boolean no_roll_back,
                                       fmi3Boolean *has_event, fmi3Boolean *terminate) {
    clear(terminate);
    RETURN(complete_step(c, __func__, has_event));
}

/* Some importers set the time before they initialize. */
fmi3Status fmi3SetTime(fmi3Instance c, fmi3Float64 time) {
    RETURN(set_time(c, __func__, STARTING | IN_EVENT | CONTINUOUS, time));
}

#define VECTOR(function, Type, access) \
    fmi3Status function(fmi3Instance c, Type v[], size_t n) { RETURN(access(c, __func__, v, n)); }

VECTOR(fmi3SetContinuousStates, const fmi3Float64, set_states)
VECTOR(fmi3GetContinuousStates, fmi3Float64, get_states)
VECTOR(fmi3GetContinuousStateDerivatives, fmi3Float64, get_rates)
VECTOR(fmi3GetNominalsOfContinuousStates, fmi3Float64, get_nominals)
VECTOR(fmi3GetEventIndicators, fmi3Float64, get_indicators)

#define COUNT(function, number)                          \
    fmi3Status function(fmi3Instance c, size_t *count) { \
        if (count) *count = number;                      \
        RETURN(expect_mode(c, __func__, ANY_MODE));      \
    }

COUNT(fmi3GetNumberOfEventIndicators, N_INDICATORS)
COUNT(fmi3GetNumberOfContinuousStates, N_STATES)

/* Co-Simulation */

fmi3Status fmi3EnterStepMode(fmi3Instance c) { RETURN(resume(c, __func__, true)); }

fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 time, fmi3Float64 step, fmi3Boolean no_roll_back,
                      fmi3Boolean *has_event, fmi3Boolean *terminate, fmi3Boolean *early_return,
                      fmi3Float64 *reached) {
    const Status status = do_step(c, __func__, time, step);
    clear(has_event);
    clear(terminate);
    clear(early_return);
    if (c && reached) *reached = ((Instance *)c)->memory.x[TIME];
    RETURN(status);
}

ABSENT(fmi3GetOutputDerivatives, REFERENCES, const fmi3Int32 orders[], fmi3Float64 v[], size_t n_values)

/* What no block has. Some hosts refuse a binary that lacks any function. */

ABSENT(fmi3GetClock, REFERENCES, fmi3Clock v[])
ABSENT(fmi3SetClock, REFERENCES, const fmi3Clock v[])
ABSENT(fmi3GetIntervalDecimal, REFERENCES, fmi3Float64 v[], fmi3IntervalQualifier qualifiers[])
ABSENT(fmi3SetIntervalDecimal, REFERENCES, const fmi3Float64 v[])
ABSENT(fmi3GetIntervalFraction, REFERENCES, fmi3UInt64 counters[], fmi3UInt64 resolutions[],
     fmi3IntervalQualifier qualifiers[])
ABSENT(fmi3SetIntervalFraction, REFERENCES, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])
ABSENT(fmi3GetShiftDecimal, REFERENCES, fmi3Float64 v[])
ABSENT(fmi3SetShiftDecimal, REFERENCES, const fmi3Float64 v[])
ABSENT(fmi3GetShiftFraction, REFERENCES, fmi3UInt64 counters[], fmi3UInt64 resolutions[])
ABSENT(fmi3SetShiftFraction, REFERENCES, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])

#define UNSUPPORTED(function, ...) \
    fmi3Status function(__VA_ARGS__) { RETURN(unsupported(c, __func__)); }

UNSUPPORTED(fmi3EvaluateDiscreteStates, fmi3Instance c)
UNSUPPORTED(fmi3ActivateModelPartition, fmi3Instance c, fmi3ValueReference vr, fmi3Float64 time)
UNSUPPORTED(fmi3GetNumberOfVariableDependencies, fmi3Instance c, fmi3ValueReference vr, size_t *n)
UNSUPPORTED(fmi3GetVariableDependencies, fmi3Instance c, fmi3ValueReference vr, size_t elements[],
            fmi3ValueReference knowns[], size_t known_elements[], fmi3DependencyKind kinds[],
            size_t n)
