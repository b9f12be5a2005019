/* Another maker's FMU for FMI 3, which shows its own time and takes whole steps of 0.25 s only. */

#include <stdlib.h>

#include "fmi3Functions.h"

fmi3Instance fmi3InstantiateCoSimulation(
    fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible, fmi3Boolean logs,
    fmi3Boolean event_mode, fmi3Boolean early_return, const fmi3ValueReference required[], size_t n,
    fmi3InstanceEnvironment host, fmi3LogMessageCallback log, fmi3IntermediateUpdateCallback update) {
    return calloc(1, sizeof(double));
}

void fmi3FreeInstance(fmi3Instance time) { free(time); }

fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 start, fmi3Float64 size, fmi3Boolean forgets,
                      fmi3Boolean *event, fmi3Boolean *ends, fmi3Boolean *early, fmi3Float64 *last) {
    double *time = c;
    while (*time + 0.25 <= start + size + 1e-9) *time += 0.25;
    *event = *ends = *early = false;
    *last = *time;
    return fmi3OK;
}

fmi3Status fmi3GetFloat64(fmi3Instance time, const fmi3ValueReference vr[], size_t n,
                          fmi3Float64 values[], size_t count) {
    values[0] = *(double *)time;
    return fmi3OK;
}

fmi3Status fmi3EnterInitializationMode(fmi3Instance c, fmi3Boolean has_tolerance, fmi3Float64 tolerance,
                                       fmi3Float64 start, fmi3Boolean has_stop, fmi3Float64 stop) {
    return fmi3OK;
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance c) { return fmi3OK; }
fmi3Status fmi3Terminate(fmi3Instance c) { return fmi3OK; }
