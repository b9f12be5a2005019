/* The tables that the generated model.h fills in.
 *
 * Its functions take the arguments `x`: the inputs, the parameters, the states and the time. They
 * give the results `w`: the outputs, then the rates. VARIABLES says which variable is where.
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
} Check;

/* A state, and its row in the sparse matrix that the solver factors. */
typedef struct {
    double nominal;
    const char *name;
    int first, diagonal, end; /* places in COLUMNS */
} Row;

enum { VALUE_MARK = 1, LIMIT_MARK = 2, NO_TOPIC = -1 };

/* Two stages are special. The others each compute some of the results. */
enum { PARAMETER_STAGE = 0, CHECK_STAGE = 1 };

enum { ALL_CHECKS_PASS = -1 };
