/* All that the FMI versions share.
 *
 * An FMU is one translation unit. Its adapter includes model.h, defines FMI_VERSION, Host and Boolean,
 * and includes this file. Everything but the FMI functions is static, and no data is shared.
 */

#include "instance.h"

#include "logging.h"

#include "life_cycle.h"

#if HAS_MEMORY || HAS_LOOPS
#include "linear.h"
#endif

#include "newton.h"

#include "events.h"

#include "evaluation.h"

#include "event_mode.h"

#include "variables.h"

#if HAS_MEMORY
#include "rodas.h"

#include "location.h"

#include "integration.h"
#endif

#include "stepping.h"

#include "derivatives.h"

#include "snapshots.h"

/* From here on come the adapters, whose signatures the standard fixes. */
#if defined(__GNUC__)
#pragma GCC diagnostic ignored "-Wunused-parameter"
#elif defined(_MSC_VER)
#pragma warning(disable : 4100)
#endif
