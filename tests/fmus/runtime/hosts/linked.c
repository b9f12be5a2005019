/* Calls Water_pT and Water_volume by their prefixes, and counts their allocations.
 *
 *     linked GUID GUID        compiled with FMI as 2 or 3, and linked with both FMUs' sources
 */

#include <stdio.h>

#if FMI == 2
#include "fmi2FunctionTypes.h"
#define FUNCTIONS(X, name) X(name, fmi2Instantiate) X(name, fmi2SetReal) X(name, fmi2GetReal) \
    X(name, fmi2EnterInitializationMode) X(name, fmi2ExitInitializationMode) X(name, fmi2DoStep)
#define RUN(name, guid, input, value, output)                                    \
    m = name##_fmi2Instantiate("m", fmi2CoSimulation, guid, NULL, NULL, 0, 0);   \
    name##_fmi2EnterInitializationMode(m), name##_fmi2ExitInitializationMode(m); \
    name##_fmi2SetReal(m, &(unsigned){input}, 1, &(double){value});              \
    name##_fmi2DoStep(m, 0.0, 3600.0, 1);                                        \
    name##_fmi2GetReal(m, &(unsigned){output}, 1, &result)
#else
#include "fmi3FunctionTypes.h"
#define FUNCTIONS(X, name) X(name, fmi3InstantiateCoSimulation) X(name, fmi3SetFloat64) \
    X(name, fmi3GetFloat64) X(name, fmi3EnterInitializationMode)                        \
    X(name, fmi3ExitInitializationMode) X(name, fmi3DoStep)
#define RUN(name, guid, input, value, output)                                                       \
    m = name##_fmi3InstantiateCoSimulation("m", guid, NULL, 0, 0, 0, 0, NULL, 0, NULL, NULL, NULL); \
    name##_fmi3EnterInitializationMode(m, 0, 0.0, 0.0, 0, 0.0);                                     \
    name##_fmi3ExitInitializationMode(m);                                                           \
    name##_fmi3SetFloat64(m, &(unsigned){input}, 1, &(double){value}, 1);                           \
    name##_fmi3DoStep(m, 0.0, 3600.0, 1, NULL, NULL, NULL, NULL);                                   \
    name##_fmi3GetFloat64(m, &(unsigned){output}, 1, &result, 1)
#endif

#define DECLARE(name, function) function##TYPE name##_##function;
FUNCTIONS(DECLARE, Water_pT)
FUNCTIONS(DECLARE, Water_volume)

static int allocations;
void *__real_malloc(size_t size), *__real_calloc(size_t count, size_t size);
void *__wrap_malloc(size_t size) { return allocations++, __real_malloc(size); }
void *__wrap_calloc(size_t count, size_t size) { return allocations++, __real_calloc(count, size); }

int main(int argc, char **argv) {
    enum { T_IN = 1001, H = 3001, Q_FLOW = 1004, T_OUT = 3000 };
    void *m;
    double result = 0.0;
    if (argc != 3) return 2;
    RUN(Water_pT, argv[1], T_IN, 293.15, H);
    printf("%.12g ", result);
    RUN(Water_volume, argv[2], Q_FLOW, 1000.0, T_OUT);
    printf("%.12g %d\n", result, allocations);
    return 0;
}
