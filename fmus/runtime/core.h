/* All that the FMI versions share. An adapter first defines FMI_VERSION, Host and Switch. */

#include "instance.h"

#include "evaluation.h"

#include "variables.h"

#include "snapshots.h"

/* From here on come the adapters, whose signatures the standard fixes. */
#if defined(__GNUC__)
#pragma GCC diagnostic ignored "-Wunused-parameter"
#elif defined(_MSC_VER)
#pragma warning(disable : 4100)
#endif
