/* The tables that the generated model.h fills in.
 *
 * Its functions take the arguments `x`: the inputs, the parameters, the states, the unknowns, the
 * discrete variables, the time and the switches. They give the results `w`: the outputs, the rates
 * and the event indicators. VARIABLES says which variable is where.
 */

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* RARE keeps what seldom happens, and its large buffers, out of what runs at each step. PART keeps
 * the parts of a long function apart, since the time to compile one grows faster than its length. */
#if defined(__GNUC__)
#define RARE static __attribute__((cold, noinline))
#define PART static __attribute__((noinline))
#else
#define RARE static
#define PART static
#endif

enum { NONE = -1 };

/* A row of the block's table. A Boolean is stored as 0.0 or 1.0.
 *
 * The rows are in the order of the value references. SERIES has the first row of each STRIDE. */
typedef struct {
    double start;
    short role;
    bool is_boolean;
    int argument, result; /* its places, or NONE */
    int partner;          /* among the arguments: the start of a state, or the state of a start */
} Variable;

typedef struct {
    uint32_t stages;        /* a bit for each stage that the result needs */
    const char *not_finite; /* a message, as in Check */
} Result;

/* An invalid value between low and high suggests a wrong unit. A NULL hint ends a list. */
typedef struct {
    double low, high;
    const char *hint;
} Slip;

/* In a message, the bytes VALUE_MARK and LIMIT_MARK stand for the two numbers. */
typedef struct {
    const char *message;
    const Slip *slips;
    int topic; /* the bit of a warning, or NO_TOPIC for an error */
    bool needs_unknowns;
} Check;

/* A state or an unknown, and its row in the sparse matrix that the solver factors. */
typedef struct {
    double nominal;
    const char *name;
    int first, diagonal, end; /* places in COLUMNS */
} Row;

/* Unknowns that are solved together. They lie side by side among the arguments. */
typedef struct {
    int first, size;
    int rows, columns; /* its first places in LOOP_ROWS and LOOP_COLUMNS */
    const char *unsolved;
} Loop;

/* A switch, a discrete variable, or a state that can be reset. */
typedef struct {
    int place;     /* among the arguments */
    bool is_timed; /* a switch whose next change is a time event */
    const char *name;
} Renewed;

enum { VALUE_MARK = 1, LIMIT_MARK = 2, NO_TOPIC = -1 };

/* Two stages are special. The others each compute some of the results. */
enum { PARAMETER_STAGE = 0, CHECK_STAGE = 1 };

enum { ALL_CHECKS_PASS = -1 };

#define HAS_EVENTS (N_RENEWED > 0)
#define HAS_LOOPS (N_LOOPS > 0)
#define HAS_MEMORY (N_STATES > 0 || HAS_EVENTS)

/* Python's a % b, which has the sign of b. */
static inline double floored_modulo(double a, double b) {
    const double rest = fmod(a, b);
    return rest != 0.0 && (rest < 0.0) != (b < 0.0) ? rest + b : rest;
}

/* Of rising times, the last that x has reached, but never the very last.
 *
 * The search begins where evenly spaced times would have it, and so mostly ends there. */
static inline double row_at(const double *times, int count, double x) {
    const double guess = (x - times[0]) / (times[count - 1] - times[0]) * (count - 1);
    int low = guess > 0.0 ? (guess < count - 2 ? (int)guess : count - 2) : 0, high = low + 1;
    for (int reach = 1; low > 0 && times[low] > x; reach *= 2) {
        high = low;
        low = low > reach ? low - reach : 0;
    }
    for (int reach = 1; high < count - 1 && times[high] <= x; reach *= 2) {
        low = high;
        high = high + reach < count - 1 ? high + reach : count - 1;
    }
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(times[middle] <= x ? &low : &high) = middle;
    }
    return low;
}
