/* Another maker's room under a thermostat, for FMI 2. T rises at a steady rate while the heater is
 * on, and falls as fast while it is off. The GUID gives the limits, the power and the rate. */
#include <stdio.h>
#include <stdlib.h>

#include "fmi2Functions.h"

enum { SHIFT, GAIN, T, DER_T, Q, COUNT };

typedef struct {
    double low, high, power, rate, shift, gain, T;
    int is_enabled, is_on, is_cs;
} Room;

#define R ((Room *)c)
#define OK(name, ...) fmi2Status name(fmi2Component c, ##__VA_ARGS__) { return fmi2OK; }

/* How far T is from the next switch. */
static double margin(Room *c) {
    return R->is_on ? R->high + R->shift - R->T : R->T - R->low - R->shift;
}

static double rate(Room *c) { return R->is_on ? R->rate : -R->rate; }

static int switches(Room *c) {
    const int was_on = R->is_on;
    R->is_on = R->is_enabled && (margin(c) <= 0 ? !was_on : was_on);
    return R->is_on != was_on;
}

fmi2Status fmi2Reset(fmi2Component c) {
    R->shift = R->gain = R->is_on = 0, R->T = 20, R->is_enabled = 1;
    return fmi2OK;
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String uri,
                              const fmi2CallbackFunctions *host, fmi2Boolean show, fmi2Boolean log) {
    Room *c = calloc(1, sizeof *c);
    sscanf(guid, "%lf %lf %lf %lf", &c->low, &c->high, &c->power, &c->rate);
    c->is_cs = type == fmi2CoSimulation;
    fmi2Reset(c);
    return c;
}

void fmi2FreeInstance(fmi2Component c) { free(c); }

OK(fmi2SetupExperiment, fmi2Boolean a, fmi2Real tolerance, fmi2Real start, fmi2Boolean b, fmi2Real stop)
OK(fmi2EnterInitializationMode)
OK(fmi2ExitInitializationMode)
OK(fmi2EnterEventMode)
OK(fmi2EnterContinuousTimeMode)
OK(fmi2SetTime, fmi2Real time)
OK(fmi2Terminate)

fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference r[], size_t n, const fmi2Real x[]) {
    for (size_t i = 0; i < n; i++) *(r[i] == SHIFT ? &R->shift : &R->gain) = x[i];
    return fmi2OK;
}

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference r[], size_t n, fmi2Real x[]) {
    if (R->is_cs) switches(c);
    const double values[COUNT] = {R->shift, R->gain, R->T, rate(c), R->power * R->is_on};
    for (size_t i = 0; i < n; i++) x[i] = values[r[i]];
    return fmi2OK;
}

fmi2Status fmi2SetBoolean(fmi2Component c, const fmi2ValueReference r[], size_t n, const fmi2Boolean x[]) {
    return R->is_enabled = *x, fmi2OK;
}

fmi2Status fmi2GetBoolean(fmi2Component c, const fmi2ValueReference r[], size_t n, fmi2Boolean x[]) {
    if (R->is_cs) switches(c);
    for (size_t i = 0; i < n; i++) x[i] = r[i] ? R->is_on : R->is_enabled;
    return fmi2OK;
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real size, fmi2Boolean forgets) {
    switches(c);
    for (double until; R->is_enabled && (until = margin(c) / R->rate) <= size; size -= until) {
        R->T = R->shift + (R->is_on ? R->high : R->low);
        R->is_on = !R->is_on;
    }
    return R->T += size * rate(c), fmi2OK;
}

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *event) {
    *event = (fmi2EventInfo){.newDiscreteStatesNeeded = switches(c)};
    return fmi2OK;
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean forgets, fmi2Boolean *has_event,
                                       fmi2Boolean *ends) {
    return *has_event = *ends = fmi2False, fmi2OK;
}

fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real x[], size_t n) {
    return R->T = *x, fmi2OK;
}

#define GET(name, value) \
    fmi2Status name(fmi2Component c, fmi2Real x[], size_t n) { return *x = value, fmi2OK; }
GET(fmi2GetContinuousStates, R->T)
GET(fmi2GetDerivatives, rate(c))
GET(fmi2GetEventIndicators, margin(c))
GET(fmi2GetNominalsOfContinuousStates, 1)
