/* Times any FMI 2 Co-Simulation binary from C: set the inputs, step, get some outputs.
 *
 *     stepping_host LIBRARY GUID STATES.bin RESULTS.bin INPUT,INPUT,... OUTPUT,OUTPUT,... STEP
 *
 * Variables are given by value reference. It prints the seconds a state of its best round.
 */

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "fmi2Functions.h"

#define FUNCTION(name) ((name##TYPE *)dlsym(library, #name))

enum { MOST_STATES = 20000, MOST_VARIABLES = 128, ROUNDS = 40 };

static double states[MOST_STATES * MOST_VARIABLES], results[MOST_STATES * MOST_VARIABLES];

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static size_t read_references(char *text, unsigned *references) {
    size_t count = 0;
    while (*text && count < MOST_VARIABLES) {
        references[count++] = (unsigned)strtoul(text, &text, 10);
        if (*text == ',') text++;
    }
    return count;
}

int main(int argc, char **argv) {
    void *library = argc == 8 ? dlopen(argv[1], RTLD_NOW) : NULL;
    FILE *source = library ? fopen(argv[3], "rb") : NULL;
    FILE *target = source ? fopen(argv[4], "wb") : NULL;
    if (!target) return 1;
    unsigned inputs[MOST_VARIABLES], outputs[MOST_VARIABLES];
    const size_t n_in = read_references(argv[5], inputs), n_out = read_references(argv[6], outputs);
    const size_t count = fread(states, (n_in ? n_in : 1) * sizeof *states, MOST_STATES, source);

    void *instance = FUNCTION(fmi2Instantiate)("bench", fmi2CoSimulation, argv[2], "", NULL, 0, 0);
    fmi2SetRealTYPE *set = FUNCTION(fmi2SetReal);
    fmi2DoStepTYPE *step = FUNCTION(fmi2DoStep);
    fmi2GetRealTYPE *get = FUNCTION(fmi2GetReal);

    const double size = atof(argv[7]);
    double best = 1.0;
    for (int round = 0; round < ROUNDS && (round < 3 || now() < 2.0); round++) {
        FUNCTION(fmi2Reset)(instance);
        FUNCTION(fmi2EnterInitializationMode)(instance);
        FUNCTION(fmi2ExitInitializationMode)(instance);
        const double start = now();
        for (size_t i = 0; i < count; i++) {
            if (set(instance, inputs, n_in, states + i * n_in) || step(instance, (double)i * size, size, 1) ||
                get(instance, outputs, n_out, results + i * n_out)) {
                return 1;
            }
        }
        const double each = (now() - start) / (double)count;
        if (each < best) best = each;
    }
    fwrite(results, n_out * sizeof *results, count, target);
    printf("%g\n", best);
    return fclose(target);
}
