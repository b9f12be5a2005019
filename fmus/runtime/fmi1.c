/* FMI 1.0 for Co-Simulation, the only version that EnergyPlus imports. */

#include <stddef.h>

#include "fmi1Functions.h"

#define FMI_VERSION 1
typedef fmi1Boolean Switch;
typedef struct {
    fmi1CallbackLogger logger;
    fmi1Component component;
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

/* EnergyPlus stops at any status but OK, so a warning goes to the log alone. */
static fmi1Status result(Status status) {
    return status == STATUS_WARNING ? fmi1OK : (fmi1Status)status;
}

static void host_log(const Host *host, const char *name, Status status, const char *message) {
    if (!host->logger) return;
    host->logger(host->component, name, (fmi1Status)status, log_category(status), "%s", message);
}

FMI(const char *, fmiGetTypesPlatform)(void) { return "standard32"; }

FMI(const char *, fmiGetVersion)(void) { return "1.0"; }

FMI(fmi1Status, fmiSetDebugLogging)(fmi1Component c, fmi1Boolean on) {
    return result(expect_mode(c, __func__, ANY_MODE));
}

/* Life cycle */

FMI(fmi1Component, fmiInstantiateSlave)(fmi1String name, fmi1String guid, fmi1String location,
                                        fmi1String mime_type, fmi1Real timeout, fmi1Boolean visible,
                                        fmi1Boolean interactive, fmi1CallbackFunctions functions,
                                        fmi1Boolean logging) {
    Instance *m = instantiate((Host){functions.logger, NULL}, name, guid, true);
    if (m) m->host.component = m;
    return m;
}

FMI(void, fmiFreeSlaveInstance)(fmi1Component c) { free(c); }

FMI(fmi1Status, fmiInitializeSlave)(fmi1Component c, fmi1Real start, fmi1Boolean has_stop,
                                    fmi1Real stop) {
    if (change_mode(c, __func__, INSTANTIATED, INITIALIZING)) return fmi1Error;
    set_time(c, __func__, INITIALIZING, start);
    return result(exit_initialization(c, __func__, STEPPING));
}

FMI(fmi1Status, fmiTerminateSlave)(fmi1Component c) {
    return result(change_mode(c, __func__, STEPPING, TERMINATED));
}

FMI(fmi1Status, fmiResetSlave)(fmi1Component c) { return result(reset(c)); }

FMI(fmi1Status, fmiDoStep)(fmi1Component c, fmi1Real time, fmi1Real step, fmi1Boolean is_new) {
    return result(do_step(c, __func__, time, step));
}

FMI(fmi1Status, fmiCancelStep)(fmi1Component c) { return result(unsupported(c, __func__)); }

/* Variables */

#define ACCESSOR(function, body, ...)                                                       \
    FMI(fmi1Status, function)(fmi1Component c, const fmi1ValueReference vr[], size_t n,     \
                              __VA_ARGS__) {                                                \
        return result(body);                                                                \
    }

ACCESSOR(fmiGetReal, get_reals(c, __func__, vr, n, v), fmi1Real v[])
ACCESSOR(fmiSetReal, set_reals(c, __func__, vr, n, v), const fmi1Real v[])
ACCESSOR(fmiGetBoolean, get_switches(c, __func__, vr, n, v), fmi1Boolean v[])
ACCESSOR(fmiSetBoolean, set_switches(c, __func__, vr, n, v), const fmi1Boolean v[])
ACCESSOR(fmiGetInteger, expect_none(c, __func__, n), fmi1Integer v[])
ACCESSOR(fmiSetInteger, expect_none(c, __func__, n), const fmi1Integer v[])
ACCESSOR(fmiGetString, expect_none(c, __func__, n), fmi1String v[])
ACCESSOR(fmiSetString, expect_none(c, __func__, n), const fmi1String v[])
ACCESSOR(fmiSetRealInputDerivatives, expect_none(c, __func__, n), const fmi1Integer order[],
         const fmi1Real v[])
ACCESSOR(fmiGetRealOutputDerivatives, expect_none(c, __func__, n), const fmi1Integer order[],
         fmi1Real v[])

/* Discard is the standard's answer for a status that is not available. */

FMI(fmi1Status, fmiGetRealStatus)(fmi1Component c, const fmi1StatusKind kind, fmi1Real *value) {
    if (!c || !value || kind != fmi1LastSuccessfulTime) return fmi1Discard;
    *value = ((Instance *)c)->state.time;
    return fmi1OK;
}

#define NO_STATUS(function, Type)                                                  \
    FMI(fmi1Status, function)(fmi1Component c, const fmi1StatusKind kind, Type *v) { \
        return fmi1Discard;                                                        \
    }

NO_STATUS(fmiGetStatus, fmi1Status)
NO_STATUS(fmiGetIntegerStatus, fmi1Integer)
NO_STATUS(fmiGetBooleanStatus, fmi1Boolean)
NO_STATUS(fmiGetStringStatus, fmi1String)
