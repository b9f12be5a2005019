/* A host with no Python in it: loads Air_pTphi or Air_volume, and drives it as other tools do.
 *
 *     host LIBRARY GUID EXPECTED.csv LIFECYCLES
 *
 * Compile it with FMI as 2 or 3, and with the numbers of INPUTS, OUTPUTS and STATES.
 */

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym(library, name) (void (*)(void)) GetProcAddress(library, name)
#else
#include <dlfcn.h>
#include <pthread.h>
#endif

#define REQUIRE(condition)                                    \
    do {                                                      \
        if (!(condition)) {                                   \
            printf("line %d: %s\n", __LINE__, #condition);    \
            exit(1);                                          \
        }                                                     \
    } while (0)
#define CALL(name, ...) ((name##TYPE *)dlsym(library, #name))(__VA_ARGS__)

enum { OK, WARNING, DISCARD, FAILED };
enum { MOST_ROWS = 100, THREADS = 4, LOG_SIZE = 1024 };

static void *library;
static const char *guid;
static unsigned inputs[INPUTS], outputs[OUTPUTS];
static double table[MOST_ROWS][1 + INPUTS + OUTPUTS];
static int rows;

#if FMI == 2
#include "fmi2FunctionTypes.h"

static void logger(void *log, fmi2String name, fmi2Status status, fmi2String category,
                   fmi2String format, ...) {
    va_list arguments;
    (void)name, (void)status, (void)category;
    va_start(arguments, format);
    vsnprintf(log, LOG_SIZE, format, arguments);
    va_end(arguments);
}

static void *instantiate(const char *token, int co_simulation, char *log) {
    const fmi2CallbackFunctions callbacks = {logger, NULL, NULL, NULL, log};
    return CALL(fmi2Instantiate, "%s%n", (fmi2Type)co_simulation, token, NULL, &callbacks, 0, 0);
}

#define BOTH(two, three, ...) CALL(fmi2##two, __VA_ARGS__)
#define ENTER(m) CALL(fmi2EnterInitializationMode, m)
#define SET(m, vr, n, v) CALL(fmi2SetReal, m, vr, n, v)
#define GET(m, vr, n, v) CALL(fmi2GetReal, m, vr, n, v)
#define STEP(m, t) CALL(fmi2DoStep, m, t, table[1][0], 1)
#define SLOPE(m, y, x, seed, v) CALL(fmi2GetDirectionalDerivative, m, y, 1, x, 1, seed, v)
#else
#include "fmi3FunctionTypes.h"

static void logger(void *log, fmi3Status status, fmi3String category, fmi3String message) {
    (void)status, (void)category;
    snprintf(log, LOG_SIZE, "%s", message);
}

static void *instantiate(const char *token, int co_simulation, char *log) {
    if (!co_simulation) return CALL(fmi3InstantiateModelExchange, "m", token, NULL, 0, 0, log, logger);
    return CALL(fmi3InstantiateCoSimulation, "m", token, NULL, 0, 0, 0, 0, NULL, 0, log, logger, NULL);
}

#define BOTH(two, three, ...) CALL(fmi3##three, __VA_ARGS__)
#define ENTER(m) CALL(fmi3EnterInitializationMode, m, 0, 0.0, 0.0, 0, 0.0)
#define SET(m, vr, n, v) CALL(fmi3SetFloat64, m, vr, n, v, n)
#define GET(m, vr, n, v) CALL(fmi3GetFloat64, m, vr, n, v, n)
#define STEP(m, t) CALL(fmi3DoStep, m, t, table[1][0], 1, NULL, NULL, NULL, NULL)
#define SLOPE(m, y, x, seed, v) CALL(fmi3GetDirectionalDerivative, m, y, 1, x, 1, seed, 1, v, 1)
#endif
#define SAME(name, ...) BOTH(name, name, __VA_ARGS__)

static void *started(int co_simulation, char *log) {
    void *m = instantiate(guid, co_simulation, log);
    REQUIRE(m && ENTER(m) == 0 && SAME(ExitInitializationMode, m) == 0);
    if (!co_simulation) REQUIRE(SAME(EnterContinuousTimeMode, m) == 0);
    return m;
}

static void expect_row(void *m, int row) {
    double values[OUTPUTS];
    REQUIRE(GET(m, outputs, OUTPUTS, values) == 0);
    for (int i = 0; i < OUTPUTS; i++) {
        const double expected = table[row][1 + INPUTS + i];
        REQUIRE(fabs(values[i] - expected) <= (STATES ? 1e-4 : 1e-12) * fabs(expected));
    }
}

static void lifecycle(int first_row, int count, int co_simulation) {
    char log[LOG_SIZE] = "";
    void *m = started(co_simulation, log);
    for (int i = 0; i < count; i++) {
        const int row = STATES ? i : (first_row + i) % rows;
        double rates[STATES + 1];
        REQUIRE(SET(m, inputs, INPUTS, &table[row][1]) == 0);
        if (!co_simulation) {
            REQUIRE(SAME(SetTime, m, table[i][0]) == 0);
            REQUIRE(SAME(SetContinuousStates, m, &table[row][1 + INPUTS], STATES) == 0);
            REQUIRE(BOTH(GetDerivatives, GetContinuousStateDerivatives, m, rates, STATES) == 0);
        }
        expect_row(m, row);
        if (co_simulation) REQUIRE(STEP(m, table[i][0]) == 0);
    }
    REQUIRE(SAME(Terminate, m) == 0 && (STATES || log[0] == '\0'));
    SAME(FreeInstance, m);
}

static void states_and_derivatives(void) {
    char log[LOG_SIZE] = "";
    void *m = started(1, log), *state = NULL, *copy = NULL;
    size_t size = 0;
    REQUIRE(BOTH(GetFMUstate, GetFMUState, m, &state) == 0);
    REQUIRE(BOTH(GetFMUstate, GetFMUState, m, &state) == 0); /* reuses it */
    REQUIRE(BOTH(SerializedFMUstateSize, SerializedFMUStateSize, m, state, &size) == 0);
    void *bytes = malloc(size);
    REQUIRE((int)BOTH(SerializeFMUstate, SerializeFMUState, m, state, bytes, size - 1) == FAILED);
    REQUIRE(BOTH(SerializeFMUstate, SerializeFMUState, m, state, bytes, size) == 0);
    REQUIRE((int)BOTH(DeSerializeFMUstate, DeserializeFMUState, m, bytes, size - 1, &copy) == FAILED);
    REQUIRE(BOTH(DeSerializeFMUstate, DeserializeFMUState, m, bytes, size, &copy) == 0);
    double values[2][OUTPUTS];
    for (int i = 0; i < 2; i++) {
        REQUIRE(SET(m, inputs, INPUTS, &table[1][1]) == 0 && STEP(m, 0.0) == 0);
        REQUIRE(GET(m, outputs, OUTPUTS, values[i]) == 0 && BOTH(SetFMUstate, SetFMUState, m, copy) == 0);
    }
    REQUIRE(memcmp(values[0], values[1], sizeof values[0]) == 0);
    expect_row(m, 0);
    double seed = 101325.0, slope = 0.0; /* of density with pressure, or of a state with itself */
    REQUIRE(SLOPE(m, outputs, STATES ? outputs : inputs, &seed, &slope) == 0);
    REQUIRE(fabs(slope - (STATES ? seed : 1.2)) < 1e-14);
    REQUIRE(BOTH(FreeFMUstate, FreeFMUState, m, &state) == 0 && state == NULL);
    REQUIRE(BOTH(FreeFMUstate, FreeFMUState, m, &copy) == 0);
    free(bytes);
    SAME(FreeInstance, m);
}

static void mistakes(void) {
    char log[LOG_SIZE] = "";
    REQUIRE(instantiate("wrong", 1, log) == NULL && strstr(log, "GUID"));
    REQUIRE(instantiate(NULL, 1, log) == NULL);
    REQUIRE((int)STEP(NULL, 0.0) == FAILED && (int)GET(NULL, outputs, 1, table[0]) == FAILED);
    SAME(FreeInstance, NULL);

    void *m = started(0, log);
    double value = 50.0;
    const unsigned unknown = 4000000000u;
    const int no_vector = STATES ? FAILED : OK;
    REQUIRE((int)SAME(SetContinuousStates, m, NULL, STATES) == no_vector && GET(m, NULL, 0, NULL) == 0);
    REQUIRE((int)BOTH(GetDerivatives, GetContinuousStateDerivatives, m, NULL, 0) == no_vector);
    REQUIRE((int)GET(m, NULL, 1, NULL) == FAILED && (int)GET(m, &unknown, 1, &value) == FAILED);
    REQUIRE((int)SLOPE(m, &unknown, inputs, &value, &value) == FAILED);
    REQUIRE((int)BOTH(SetFMUstate, SetFMUState, m, NULL) == FAILED);
    REQUIRE((int)STEP(m, 0.0) == FAILED && strstr(log, "not allowed"));
    REQUIRE(SET(m, &inputs[2], 1, &value) == 0 && (int)GET(m, outputs, 1, &value) == DISCARD);
    REQUIRE(strstr(log, STATES ? "T = 50 K is below its minimum of 200 K. Is it in degrees"
                               : "phi = 50 is above its maximum of 1.1. Is it in per cent (%)?"));
    SAME(FreeInstance, m);
    if (!STATES) return;

    m = started(1, log);
    value = 1e9; /* of heat */
    REQUIRE(SET(m, &inputs[INPUTS - 3], 1, &value) == 0 && (int)STEP(m, 0.0) == FAILED);
    REQUIRE(strstr(log, "K is above its maximum of 423.15 K. The time is "));
    SAME(FreeInstance, m);
}

static void *thread_main(void *number) {
    for (int i = 0; i < 20; i++) lifecycle(*(int *)number, rows, i % 2);
    return NULL;
}

static void in_threads(void) {
    int numbers[THREADS] = {0, 1, 2, 3};
#ifdef _WIN32
    HANDLE threads[THREADS];
    const LPTHREAD_START_ROUTINE routine = (LPTHREAD_START_ROUTINE)(void (*)(void))thread_main;
    for (int i = 0; i < THREADS; i++) threads[i] = CreateThread(NULL, 0, routine, &numbers[i], 0, NULL);
    REQUIRE(WaitForMultipleObjects(THREADS, threads, TRUE, INFINITE) == WAIT_OBJECT_0);
#else
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) REQUIRE(!pthread_create(&threads[i], NULL, thread_main, &numbers[i]));
    for (int i = 0; i < THREADS; i++) REQUIRE(!pthread_join(threads[i], NULL));
#endif
}

int main(int argc, char **argv) {
    REQUIRE(argc == 5 && (library = dlopen(argv[1], RTLD_NOW)));
    guid = argv[2];
    for (unsigned i = 0; i < INPUTS; i++) inputs[i] = 1000 + i;
    for (unsigned i = 0; i < OUTPUTS; i++) outputs[i] = 3000 + i;
    FILE *file = fopen(argv[3], "r");
    char line[4096];
    REQUIRE(file && fgets(line, sizeof line, file));
    for (; rows < MOST_ROWS && fgets(line, sizeof line, file); rows++) {
        char *cell = line;
        for (int i = 0; i < 1 + INPUTS + OUTPUTS; i++, cell++) table[rows][i] = strtod(cell, &cell);
    }
    fclose(file);

    states_and_derivatives();
    mistakes();
    in_threads();
    const int lifecycles = atoi(argv[4]);
    for (int i = 0; i < lifecycles; i++) lifecycle(i, 2, i % 2);
    printf("%d rows, %d lifecycles\n", rows, lifecycles);
    return 0;
}
