/* All that the FMI versions share.
 *
 * An FMU is one translation unit. Its adapter includes model.h, defines FMI_VERSION, Host and Boolean,
 * and includes this file. Everything but the FMI functions is static, and no data is shared.
 */

#include "instance.h"

#include "logging.h"

#include "life_cycle.h"

#include "evaluation.h"

#if N_STATES > 0
#include "solver.h"
#endif

#include "stepping.h"

#include "variables.h"

#include "derivatives.h"

#include "snapshots.h"

/* From here on come the adapters, whose signatures the standard fixes. */
#if defined(__GNUC__)
#pragma GCC diagnostic ignored "-Wunused-parameter"
#elif defined(_MSC_VER)
#pragma warning(disable : 4100)
#endif
