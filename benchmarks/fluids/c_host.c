/* Times a compiled Air_pTphi from C, beside its bare kernel, and watches the memory it takes.
 *
 *     c_host LIBRARY STATES.bin        prints one name and one number a line
 *
 * The compiler's options give the value references as COMMON and CHEAP.
 */

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

#include "fmi2Functions.h"
#include "model.h"

#define LENGTH(array) (sizeof array / sizeof *array)
#define FUNCTION(name) ((name##TYPE *)dlsym(library, #name))

enum { STATES = 20000, ROUNDS = 100 };

static double states[STATES][N_INPUTS];
static const unsigned inputs[] = {STRIDE, STRIDE + 1, STRIDE + 2};
static const unsigned common[] = {COMMON}, cheap[] = {CHEAP};
static unsigned all[N_OUTPUTS];
static void *library, *instance;
static volatile double sink;

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static double through_fmi(const unsigned *outputs, size_t count) {
    fmi2SetRealTYPE *set = FUNCTION(fmi2SetReal);
    fmi2DoStepTYPE *step = FUNCTION(fmi2DoStep);
    fmi2GetRealTYPE *get = FUNCTION(fmi2GetReal);
    double values[N_OUTPUTS];
    const double start = now();
    for (int i = 0; i < STATES; i++) {
        if (set(instance, inputs, N_INPUTS, states[i]) || step(instance, i, 1.0, 1) ||
            get(instance, outputs, count, values)) {
            exit(1);
        }
        sink = values[0];
    }
    return (now() - start) / STATES;
}

/* The generated equations and their range checks, called directly. */
static double bare_kernel(const unsigned *outputs, size_t count) {
    static double x[N_INPUTS + N_PARAMETERS], w[N_WORK];
    uint32_t stages = 0;
    uint64_t warnings = 0;
    for (size_t i = 0; i < count; i++) stages |= RESULTS[outputs[i] - 3 * STRIDE].stages;
    for (size_t i = 0; i < LENGTH(x); i++) x[i] = VARIABLES[i].start;
    model_stages(1 << PARAMETER_STAGE, x, w);
    const double start = now();
    for (int i = 0; i < STATES; i++) {
        for (int k = 0; k < N_INPUTS; k++) x[k] = states[i][k];
        if (model_checks(x, w, &warnings) != ALL_CHECKS_PASS) exit(1);
        model_stages(stages & ~(1u << PARAMETER_STAGE), x, w);
        __asm__ volatile("" : : "r"(w) : "memory"); /* keeps every result alive */
    }
    return (now() - start) / STATES;
}

static long pages_touched(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_minflt;
}

int main(int argc, char **argv) {
    FILE *file = argc == 3 ? fopen(argv[2], "rb") : NULL;
    if (!file || fread(states, sizeof states, 1, file) != 1) return 1;
    if (!(library = dlopen(argv[1], RTLD_NOW))) return 1;
    for (unsigned i = 0; i < N_OUTPUTS; i++) all[i] = 3 * STRIDE + i;
    instance = FUNCTION(fmi2Instantiate)("bench", fmi2CoSimulation, MODEL_GUID, "", NULL, 0, 0);
    FUNCTION(fmi2EnterInitializationMode)(instance);
    FUNCTION(fmi2ExitInitializationMode)(instance);

    const char *names[] = {"common", "cheap", "all", "kernel_common", "kernel_all"};
    double best[] = {1.0, 1.0, 1.0, 1.0, 1.0};
    for (int round = 0; round < ROUNDS; round++) {
        const double times[] = {through_fmi(common, LENGTH(common)), through_fmi(cheap, LENGTH(cheap)),
                                through_fmi(all, N_OUTPUTS), bare_kernel(common, LENGTH(common)),
                                bare_kernel(all, N_OUTPUTS)};
        for (size_t i = 0; i < LENGTH(best); i++) best[i] = fmin(best[i], times[i]);
    }
    const long before = pages_touched();
    for (int round = 0; round < 10000000 / STATES; round++) through_fmi(all, N_OUTPUTS);
    const long new_pages = pages_touched() - before;

    for (size_t i = 0; i < LENGTH(best); i++) printf("%s %g\n", names[i], best[i]);
    printf("new_pages %ld\n", new_pages);
    return 0;
}
