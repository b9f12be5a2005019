/* The tables that the generated model.h fills in. */

#include <stdbool.h>
#include <stdint.h>

/* An input or a parameter. A switch is stored as 0.0 or 1.0. */
typedef struct {
    double start;
    bool is_switch;
} Known;

typedef struct {
    uint32_t stages;        /* a bit for each stage that the output needs */
    const char *not_finite; /* a message, as in Check */
} Output;

/* An invalid value between low and high suggests a wrong unit. A NULL hint ends a list. */
typedef struct {
    double low, high;
    const char *hint;
} Slip;

/* In a message, the bytes VALUE_MARK and LIMIT_MARK stand for the two numbers. */
typedef struct {
    const char *message;
    const Slip *slips;
    uint64_t warning_bit; /* 0 for an error */
} Check;

enum { VALUE_MARK = 1, LIMIT_MARK = 2 };

/* Two stages are special. The others each compute some of the outputs. */
enum { PARAMETER_STAGE = 0, CHECK_STAGE = 1, FIRST_OUTPUT_STAGE = 2 };

enum { ALL_CHECKS_PASS = -1 };
