/* FMI 2.0 for Co-Simulation and Model Exchange. */

#include "model.h"

#include "fmi2Functions.h"

#define FMI_VERSION 2
typedef fmi2Boolean Boolean;
typedef struct {
    fmi2CallbackLogger logger;
    fmi2ComponentEnvironment environment;
} Host;

#include "core.h"

#define RETURN(status) return (fmi2Status)(status)

static void host_log(const Host *host, const char *name, Status status, const char *category,
                     const char *message) {
    if (!host->logger) return;
    host->logger(host->environment, name, (fmi2Status)status, category, "%s", message);
}

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t n, const fmi2String names[]) {
    RETURN(set_logging(c, __func__, on, n, names));
}

/* Life cycle */

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *functions, fmi2Boolean visible,
                              fmi2Boolean logging) {
    Host host = {NULL, NULL};
    if (functions) host = (Host){functions->logger, functions->componentEnvironment};
    return instantiate(host, name, guid, type == fmi2CoSimulation, logging);
}

void fmi2FreeInstance(fmi2Component c) { free(c); }

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance,
                               fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
    RETURN(set_experiment(c, __func__, has_tolerance, tolerance, start, has_stop, stop));
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
    RETURN(change_mode(c, __func__, INSTANTIATED, INITIALIZING));
}

fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
    Instance *m = c;
    RETURN(exit_initialization(m, __func__, m && m->memory.is_co_simulation ? STEPPING : IN_EVENT));
}

fmi2Status fmi2Terminate(fmi2Component c) { RETURN(change_mode(c, __func__, RUNNING, TERMINATED)); }

fmi2Status fmi2Reset(fmi2Component c) { RETURN(reset(c)); }

/* Variables */

#define ACCESSOR(function, Type, body)                                                       \
    fmi2Status function(fmi2Component c, const fmi2ValueReference vr[], size_t n, Type v[]) { \
        RETURN(body);                                                                        \
    }

ACCESSOR(fmi2GetReal, fmi2Real, get_reals(c, __func__, vr, n, v))
ACCESSOR(fmi2SetReal, const fmi2Real, set_reals(c, __func__, vr, n, v))
ACCESSOR(fmi2GetBoolean, fmi2Boolean, get_booleans(c, __func__, vr, n, v))
ACCESSOR(fmi2SetBoolean, const fmi2Boolean, set_booleans(c, __func__, vr, n, v))
ACCESSOR(fmi2GetInteger, fmi2Integer, expect_none(c, __func__, n))
ACCESSOR(fmi2SetInteger, const fmi2Integer, expect_none(c, __func__, n))
ACCESSOR(fmi2GetString, fmi2String, expect_none(c, __func__, n))
ACCESSOR(fmi2SetString, const fmi2String, expect_none(c, __func__, n))

fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference outputs[],
                                        size_t n_outputs, const fmi2ValueReference knowns[],
                                        size_t n_knowns, const fmi2Real seed[], fmi2Real result[]) {
    RETURN(derivative(c, __func__, (References){outputs, n_outputs}, (References){knowns, n_knowns},
                      false, seed, result));
}

/* State */

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *s) { RETURN(get_state(c, __func__, s)); }

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate s) { RETURN(set_state(c, __func__, s)); }

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *s) { RETURN(free_state(c, s)); }

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate s, size_t *size) {
    RETURN(serialized_size(c, __func__, size));
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate s, fmi2Byte bytes[], size_t size) {
    RETURN(serialize(c, __func__, s, bytes, size));
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size,
                                   fmi2FMUstate *s) {
    RETURN(deserialize(c, __func__, bytes, size, s));
}

/* Model Exchange */

fmi2Status fmi2EnterEventMode(fmi2Component c) {
    RETURN(enter_event_mode(c, __func__, IN_EVENT | CONTINUOUS));
}

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *info) {
    EventOutcome outcome;
    const Status status = update_discrete_states(c, __func__, &outcome);
    if (!info) RETURN(status);
    memset(info, 0, sizeof *info);
    info->valuesOfContinuousStatesChanged = outcome.states_changed;
    info->nextEventTimeDefined = is_finite(outcome.next_time);
    if (info->nextEventTimeDefined) info->nextEventTime = outcome.next_time;
    RETURN(status);
}

fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) {
    RETURN(leave_event_mode(c, __func__, IN_EVENT, CONTINUOUS));
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean no_roll_back,
                                       fmi2Boolean *has_event, fmi2Boolean *terminate) {
    if (terminate) *terminate = fmi2False;
    RETURN(complete_step(c, __func__, has_event));
}

/* Some importers set the time before they initialize. */
fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    RETURN(set_time(c, __func__, STARTING | IN_EVENT | CONTINUOUS, time));
}

#define VECTOR(function, Type, body) \
    fmi2Status function(fmi2Component c, Type v[], size_t n) { RETURN(body); }

VECTOR(fmi2SetContinuousStates, const fmi2Real, set_states(c, __func__, v, n))
VECTOR(fmi2GetContinuousStates, fmi2Real, get_states(c, __func__, v, n))
VECTOR(fmi2GetDerivatives, fmi2Real, get_rates(c, __func__, v, n))
VECTOR(fmi2GetEventIndicators, fmi2Real, get_indicators(c, __func__, v, n))
VECTOR(fmi2GetNominalsOfContinuousStates, fmi2Real, get_nominals(c, __func__, v, n))

/* Co-Simulation */

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real step, fmi2Boolean no_roll_back) {
    RETURN(do_step(c, __func__, time, step));
}

fmi2Status fmi2CancelStep(fmi2Component c) { RETURN(unsupported(c, __func__)); }

fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t n,
                                       const fmi2Integer order[], const fmi2Real v[]) {
    RETURN(set_input_slopes(c, __func__, vr, n, order, v));
}

fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference vr[], size_t n,
                                        const fmi2Integer order[], fmi2Real v[]) {
    RETURN(expect_none(c, __func__, n));
}

/* Discard is the standard's answer for a status that is not available. */

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    if (!c || !value || kind != fmi2LastSuccessfulTime) return fmi2Discard;
    *value = ((Instance *)c)->memory.x[TIME];
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    if (!c || !value || kind != fmi2Terminated) return fmi2Discard;
    *value = fmi2False;
    return fmi2OK;
}

#define NO_STATUS(function, Type) \
    fmi2Status function(fmi2Component c, const fmi2StatusKind kind, Type *v) { return fmi2Discard; }

NO_STATUS(fmi2GetStatus, fmi2Status)
NO_STATUS(fmi2GetIntegerStatus, fmi2Integer)
NO_STATUS(fmi2GetStringStatus, fmi2String)
