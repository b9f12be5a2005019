/* Another maker's FMU for FMI 2, with x' = (v - x) / tau and y = k u, and as strict as the
 * standard allows: in Co-Simulation it computes only in a step, and refuses a read after a set. */

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"

enum { U, V, K, TAU, FAILS_AT, ENDS_AT, X, Y, DER_X, STEPS, SPARE, COUNT = SPARE + 16 };

typedef struct {
    double r[COUNT], slope[COUNT], time, stop;
    int is_cs, is_running, is_stale;
    fmi2CallbackFunctions host;
    char name[64];
} Lag;

static void compute(Lag *m) {
    m->r[Y] = m->r[K] * m->r[U];
    m->r[DER_X] = (m->r[V] - m->r[X]) / m->r[TAU];
    m->is_stale = 0;
}

static fmi2Status refuse(Lag *m, const char *why) {
    m->host.logger(m->host.componentEnvironment, m->name, fmi2Error, "error", why);
    return fmi2Error;
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *host, fmi2Boolean visible, fmi2Boolean log) {
    Lag *m = calloc(1, sizeof *m);
    m->r[K] = m->r[TAU] = 1.0;
    m->r[FAILS_AT] = m->r[ENDS_AT] = 1e99;
    m->is_cs = type == fmi2CoSimulation;
    m->host = *host;
    strncpy(m->name, name, sizeof m->name - 1);
    return m;
}

void fmi2FreeInstance(fmi2Component c) { free(c); }

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance,
                               fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
    Lag *m = c;
    m->time = start;
    m->stop = has_stop ? stop : INFINITY;
    return fmi2OK;
}

fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
    Lag *m = c;
    compute(m);
    m->is_running = 1;
    return fmi2OK;
}

fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference *vr, size_t n, const fmi2Real *x) {
    Lag *m = c;
    for (size_t i = 0; i < n; i++) m->r[vr[i]] = x[i];
    m->is_stale |= n > 0;
    return fmi2OK;
}

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference *vr, size_t n, fmi2Real *x) {
    Lag *m = c;
    if (!(m->is_cs && m->is_running)) compute(m);
    if (m->is_stale) return refuse(m, "It was read after a set, with no step between.");
    for (size_t i = 0; i < n; i++) x[i] = m->r[vr[i]];
    return fmi2OK;
}

fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference *vr, size_t n,
                                       const fmi2Integer *order, const fmi2Real *x) {
    for (size_t i = 0; i < n; i++) ((Lag *)c)->slope[vr[i]] = order[i] == 1 ? x[i] : NAN;
    return fmi2OK;
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real size, fmi2Boolean forgets) {
    Lag *m = c;
    if (!(size > 0.0) || fabs(time - m->time) > 1e-9 || time + size > m->stop) {
        return refuse(m, "The step is out of place.");
    }
    if (time + size >= m->r[FAILS_AT]) return refuse(m, "The pipe has burst.");
    m->time = time + size;
    m->r[X] += (m->r[X] - m->r[V] + m->slope[V] * m->r[TAU]) * expm1(-size / m->r[TAU]);
    m->r[X] += m->slope[V] * size;
    for (int i = U; i <= V; i++) m->r[i] += m->slope[i] * size;
    m->r[STEPS] += 1.0;
    compute(m);
    return m->time >= m->r[ENDS_AT] ? fmi2Discard : fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    *value = fmi2True;
    return fmi2OK;
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    *value = ((Lag *)c)->time;
    return fmi2OK;
}

fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real *x, size_t n) {
    ((Lag *)c)->r[X] = x[0];
    return fmi2OK;
}

fmi2Status fmi2GetContinuousStates(fmi2Component c, fmi2Real *x, size_t n) {
    x[0] = ((Lag *)c)->r[X];
    return fmi2OK;
}

fmi2Status fmi2GetNominalsOfContinuousStates(fmi2Component c, fmi2Real *x, size_t n) {
    x[0] = 1.0;
    return fmi2OK;
}

fmi2Status fmi2GetDerivatives(fmi2Component c, fmi2Real *rate, size_t n) {
    compute(c);
    rate[0] = ((Lag *)c)->r[DER_X];
    return fmi2OK;
}

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *event) {
    memset(event, 0, sizeof *event);
    return fmi2OK;
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean forgets, fmi2Boolean *event,
                                       fmi2Boolean *ends) {
    *event = *ends = fmi2False;
    return fmi2OK;
}

fmi2Status fmi2GetEventIndicators(fmi2Component c, fmi2Real *z, size_t n) { return fmi2OK; }
fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t n, const fmi2String *x) { return fmi2OK; }
fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) { return fmi2OK; }
fmi2Status fmi2EnterInitializationMode(fmi2Component c) { return fmi2OK; }
fmi2Status fmi2EnterEventMode(fmi2Component c) { return fmi2OK; }
fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) { return fmi2OK; }
fmi2Status fmi2Terminate(fmi2Component c) { return fmi2OK; }

fmi2Status fmi2Reset(fmi2Component c) {
    Lag *m = c;
    memset(m->r, 0, sizeof m->r);
    m->r[K] = m->r[TAU] = 1.0;
    m->r[FAILS_AT] = m->r[ENDS_AT] = 1e99;
    m->is_running = m->is_stale = 0;
    return fmi2OK;
}
