/* FMI 1.0 for Co-Simulation, the only version that EnergyPlus imports. */

#include "model.h"

/* The types of the standard's "standard32" platform. Few importers still have its headers. */
typedef void *fmiComponent;
typedef unsigned int fmiValueReference;
typedef double fmiReal;
typedef int fmiInteger;
typedef char fmiBoolean;
typedef const char *fmiString;
typedef enum { fmiOK, fmiWarning, fmiDiscard, fmiError, fmiFatal, fmiPending } fmiStatus;
typedef enum { fmiDoStepStatus, fmiPendingStatus, fmiLastSuccessfulTime } fmiStatusKind;
typedef void (*fmiCallbackLogger)(fmiComponent, fmiString, fmiStatus, fmiString, fmiString, ...);
typedef struct {
    fmiCallbackLogger logger;
    void *(*allocateMemory)(size_t, size_t);
    void (*freeMemory)(void *);
    void (*stepFinished)(fmiComponent, fmiStatus);
} fmiCallbackFunctions;

#define FMI_VERSION 1
typedef fmiBoolean Boolean;
typedef struct {
    fmiCallbackLogger logger;
    fmiComponent component;
} Host;

#include "core.h"

#if defined(_WIN32)
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

/* In FMI 1.0 every function's name begins with the model's. */
#define JOIN(model, function) model##_##function
#define PREFIXED(model, function) JOIN(model, function)
#define FMI(Result, function) EXPORT Result PREFIXED(MODEL_IDENTIFIER, function)

static fmiStatus result(Status status) { return (fmiStatus)status; }

static void host_log(const Host *host, const char *name, Status status, const char *category,
                     const char *message) {
    if (!host->logger) return;
    host->logger(host->component, name, (fmiStatus)status, category, "%s", message);
}

FMI(const char *, fmiGetTypesPlatform)(void) { return "standard32"; }

FMI(const char *, fmiGetVersion)(void) { return "1.0"; }

FMI(fmiStatus, fmiSetDebugLogging)(fmiComponent c, fmiBoolean on) {
    return result(set_logging(c, __func__, on, 0, NULL));
}

/* Life cycle */

FMI(fmiComponent, fmiInstantiateSlave)(fmiString name, fmiString guid, fmiString location,
                                        fmiString mime_type, fmiReal timeout, fmiBoolean visible,
                                        fmiBoolean interactive, fmiCallbackFunctions functions,
                                        fmiBoolean logging) {
    Instance *m = instantiate((Host){functions.logger, NULL}, name, guid, true, logging);
    if (m) m->host.component = m;
    return m;
}

FMI(void, fmiFreeSlaveInstance)(fmiComponent c) { free(c); }

FMI(fmiStatus, fmiInitializeSlave)(fmiComponent c, fmiReal start, fmiBoolean has_stop,
                                    fmiReal stop) {
    if (set_experiment(c, __func__, false, 0.0, start, has_stop, stop)) return fmiError;
    change_mode(c, __func__, INSTANTIATED, INITIALIZING);
    return result(exit_initialization(c, __func__, STEPPING));
}

FMI(fmiStatus, fmiTerminateSlave)(fmiComponent c) {
    return result(change_mode(c, __func__, STEPPING, TERMINATED));
}

FMI(fmiStatus, fmiResetSlave)(fmiComponent c) { return result(reset(c)); }

FMI(fmiStatus, fmiDoStep)(fmiComponent c, fmiReal time, fmiReal step, fmiBoolean is_new) {
    return result(do_step(c, __func__, time, step));
}

FMI(fmiStatus, fmiCancelStep)(fmiComponent c) { return result(unsupported(c, __func__)); }

/* Variables */

#define ACCESSOR(function, body, ...)                                                       \
    FMI(fmiStatus, function)(fmiComponent c, const fmiValueReference vr[], size_t n,     \
                              __VA_ARGS__) {                                                \
        return result(body);                                                                \
    }

ACCESSOR(fmiGetReal, get_reals(c, __func__, vr, n, v), fmiReal v[])
ACCESSOR(fmiSetReal, set_reals(c, __func__, vr, n, v), const fmiReal v[])
ACCESSOR(fmiGetBoolean, get_booleans(c, __func__, vr, n, v), fmiBoolean v[])
ACCESSOR(fmiSetBoolean, set_booleans(c, __func__, vr, n, v), const fmiBoolean v[])
ACCESSOR(fmiGetInteger, expect_none(c, __func__, n), fmiInteger v[])
ACCESSOR(fmiSetInteger, expect_none(c, __func__, n), const fmiInteger v[])
ACCESSOR(fmiGetString, expect_none(c, __func__, n), fmiString v[])
ACCESSOR(fmiSetString, expect_none(c, __func__, n), const fmiString v[])
ACCESSOR(fmiSetRealInputDerivatives, set_input_slopes(c, __func__, vr, n, order, v),
         const fmiInteger order[], const fmiReal v[])
ACCESSOR(fmiGetRealOutputDerivatives, expect_none(c, __func__, n), const fmiInteger order[],
         fmiReal v[])

/* Discard is the standard's answer for a status that is not available. */

FMI(fmiStatus, fmiGetRealStatus)(fmiComponent c, const fmiStatusKind kind, fmiReal *value) {
    if (!c || !value || kind != fmiLastSuccessfulTime) return fmiDiscard;
    *value = ((Instance *)c)->memory.x[TIME];
    return fmiOK;
}

#define NO_STATUS(function, Type)                                                  \
    FMI(fmiStatus, function)(fmiComponent c, const fmiStatusKind kind, Type *v) { \
        return fmiDiscard;                                                        \
    }

NO_STATUS(fmiGetStatus, fmiStatus)
NO_STATUS(fmiGetIntegerStatus, fmiInteger)
NO_STATUS(fmiGetBooleanStatus, fmiBoolean)
NO_STATUS(fmiGetStringStatus, fmiString)
