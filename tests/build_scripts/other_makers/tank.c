/* A leaking tank with a valve that opens at 1 s. The GUID names the fault that it shall have. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"

enum { U, K, LEVEL, RATE, SQUARE, TRACE, COUNT };

typedef struct {
    double u, k, level, time;
    int open;
} State;

typedef struct {
    State state;
    char fault[32];
    fmi2CallbackLogger logger; /* NULL while logging is off */
    int has_begun, has_new_input;
} Tank;

#define TANK ((Tank *)c)
#define S (TANK->state)
#define HAS(name) (strcmp(TANK->fault, name) == 0)
#define OK(name, ...) fmi2Status name(fmi2Component c, ##__VA_ARGS__) { return fmi2OK; }

static const State START = {.u = 1, .k = 0.5, .level = 2};

static double opening_time(fmi2Component c) { return HAS("late") ? 1.25 : 1; }

static double rate(fmi2Component c) {
    if (HAS("decaying")) return -S.level;
    return S.u - S.k * S.level - S.open - HAS("leaky");
}

static fmi2Status fail(fmi2Component c, const char *reason) {
    if (TANK->logger) TANK->logger(NULL, "tank", fmi2Error, "logStatusError", reason);
    return fmi2Error;
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String uri,
                              const fmi2CallbackFunctions *host, fmi2Boolean show, fmi2Boolean log) {
    Tank *tank = calloc(1, sizeof *tank);
    tank->state = START;
    tank->logger = log ? host->logger : NULL;
    if (strncmp(guid, "exchange ", 9) == 0 && type == fmi2ModelExchange) guid += 9;
    strncpy(tank->fault, guid, sizeof tank->fault - 1);
    return tank;
}

void fmi2FreeInstance(fmi2Component c) { free(c); }

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance,
                               fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
    return HAS("needs a stop") && !has_stop ? fail(c, "no stop time") : fmi2OK;
}

fmi2Status fmi2ExitInitializationMode(fmi2Component c) { return TANK->has_begun = 1, fmi2OK; }

OK(fmi2EnterInitializationMode)
OK(fmi2EnterEventMode)
OK(fmi2EnterContinuousTimeMode)
OK(fmi2Terminate)
OK(fmi2GetEventIndicators, fmi2Real z[], size_t n)

fmi2Status fmi2Reset(fmi2Component c) {
    double k = S.k;
    if (HAS("strict") && !TANK->has_begun) return fail(c, "reset before any initialization");
    TANK->has_begun = TANK->has_new_input = 0;
    S = START;
    if (HAS("reset")) S.k = k;
    return fmi2OK;
}

fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference r[], size_t n, const fmi2Real x[]) {
    for (size_t i = 0; i < n; i++) *(r[i] == U ? &S.u : &S.k) = x[i];
    TANK->has_new_input = TANK->has_begun;
    return fmi2OK;
}

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference r[], size_t n, fmi2Real x[]) {
    double values[COUNT] = {S.u, S.k, S.level, rate(c), S.u * fabs(S.u), 1e-15 * S.level};
    if (HAS("orderly") && TANK->has_new_input) return fail(c, "a get with no step after a set");
    if (HAS("capped high")) values[SQUARE] = fmin(S.u, 5e4);
    if (HAS("capped low")) values[SQUARE] = fmin(S.u, 2e4);
    if (HAS("nan") && S.time > 1.4) values[SQUARE] = NAN;
    if (HAS("infinite") && S.time > 1.4) values[SQUARE] = INFINITY;
    if (HAS("trace")) values[TRACE] *= 1.000001;
    if (HAS("dependency")) values[TRACE] += 1e-28 * S.u;
    for (size_t i = 0; i < n; i++) x[i] = values[r[i]];
    return fmi2OK;
}

fmi2Status fmi2GetBoolean(fmi2Component c, const fmi2ValueReference r[], size_t n, fmi2Boolean x[]) {
    for (size_t i = 0; i < n; i++) x[i] = S.open;
    return fmi2OK;
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real t, fmi2Real h, fmi2Boolean no_roll_back) {
    if (HAS("crash")) fputs("last words", stderr), abort();
    if (HAS("exit")) exit(0);
    if (HAS("dry") && t >= 1) return fail(c, "the tank ran dry");
    if (HAS("chatty") && t >= 1) return puts("licence not found"), fflush(stdout), fmi2Error;
    if (HAS("fixed") && h != 0.125) return fail(c, "another step than mine");
    TANK->has_new_input = 0;
    for (volatile int hangs = HAS("hang"); hangs;) {}
    S.level += h * rate(c) * (HAS("step") ? 1.001 : 1);
    S.time = t + h;
    S.open = S.time >= opening_time(c);
    return HAS("short") && t >= 1 ? fmi2Discard : fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *ended) {
    return *ended = fmi2True, fmi2OK;
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *reached) {
    return *reached = S.time, fmi2OK;
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *saved) {
    *saved = memcpy(malloc(sizeof S), &S, sizeof S);
    return fmi2OK;
}

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate saved) {
    double level = S.level;
    S = *(State *)saved;
    if (HAS("roll-back")) S.level = level;
    return fmi2OK;
}

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *saved) { return free(*saved), fmi2OK; }

fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference unknowns[],
                                        size_t rows, const fmi2ValueReference knowns[],
                                        size_t columns, const fmi2Real seed[], fmi2Real out[]) {
    double slopes[COUNT][COUNT] = {
        [LEVEL] = {[LEVEL] = 1},
        [RATE] = {[U] = 1, [LEVEL] = -S.k},
        [SQUARE] = {[U] = 2 * fabs(S.u) * (HAS("derivative") ? 1.00001 : 1)},
        [TRACE] = {[LEVEL] = 1e-15},
    };
    for (size_t i = 0; i < rows; i++) {
        out[i] = 0;
        for (size_t j = 0; j < columns; j++) out[i] += slopes[unknowns[i]][knowns[j]] * seed[j];
    }
    return fmi2OK;
}

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *event) {
    S.open = S.time >= opening_time(c);
    *event = (fmi2EventInfo){.nextEventTimeDefined = !S.open, .nextEventTime = opening_time(c)};
    return fmi2OK;
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean no_roll_back,
                                       fmi2Boolean *has_event, fmi2Boolean *ends) {
    return *has_event = *ends = fmi2False, fmi2OK;
}

fmi2Status fmi2SetTime(fmi2Component c, fmi2Real t) { return S.time = t, fmi2OK; }

fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real x[], size_t n) {
    return S.level = *x, fmi2OK;
}

#define GET(name, value) \
    fmi2Status name(fmi2Component c, fmi2Real x[], size_t n) { return *x = value, fmi2OK; }
GET(fmi2GetContinuousStates, S.level)
GET(fmi2GetDerivatives, rate(c) + (HAS("restless") ? 1e3 * sin(1e5 * S.time) : 0))
GET(fmi2GetNominalsOfContinuousStates, 1)

/* FMPy loads no binary that lacks a function. */
#define ACCESS(name, type) OK(name, const fmi2ValueReference r[], size_t n, type x[])
ACCESS(fmi2GetInteger, fmi2Integer)
ACCESS(fmi2GetString, fmi2String)
ACCESS(fmi2SetInteger, const fmi2Integer)
ACCESS(fmi2SetBoolean, const fmi2Boolean)
ACCESS(fmi2SetString, const fmi2String)
OK(fmi2SetDebugLogging, fmi2Boolean on, size_t n, const fmi2String categories[])
OK(fmi2SerializedFMUstateSize, fmi2FMUstate saved, size_t *n)
OK(fmi2SerializeFMUstate, fmi2FMUstate saved, fmi2Byte bytes[], size_t n)
OK(fmi2DeSerializeFMUstate, const fmi2Byte bytes[], size_t n, fmi2FMUstate *saved)
OK(fmi2SetRealInputDerivatives, const fmi2ValueReference r[], size_t n, const fmi2Integer order[],
   const fmi2Real x[])
OK(fmi2GetRealOutputDerivatives, const fmi2ValueReference r[], size_t n, const fmi2Integer order[],
   fmi2Real x[])
OK(fmi2CancelStep)
OK(fmi2GetStatus, const fmi2StatusKind kind, fmi2Status *x)
OK(fmi2GetIntegerStatus, const fmi2StatusKind kind, fmi2Integer *x)
OK(fmi2GetStringStatus, const fmi2StatusKind kind, fmi2String *x)
const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }
