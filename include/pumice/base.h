/* What all of Pumice's headers share. Include <pumice/pumice.h>.
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef PUMICE_BASE_H
#define PUMICE_BASE_H

#include <stddef.h>
#include <stdint.h>

/* The version of these headers. */
#define PUM_VERSION_MAJOR 0
#define PUM_VERSION_MINOR 2
#define PUM_VERSION_PATCH 0
#define PUM_VERSION "0.2.0"

/* True, in #if too, from that version on. */
#define PUM_VERSION_AT_LEAST(major, minor, patch)                                                  \
    (PUM_VERSION_MAJOR * 1000000L + PUM_VERSION_MINOR * 1000L + PUM_VERSION_PATCH >=               \
     (major)*1000000L + (minor)*1000L + (patch))

#ifdef __cplusplus
#define PUM_LINKAGE extern "C"
#else
#define PUM_LINKAGE
#endif

#if defined(__GNUC__)
#define PUM_API PUM_LINKAGE __attribute__((visibility("default")))
#else
#define PUM_API PUM_LINKAGE
#endif

/* After a failure, the handle that the call was given has a message. */
typedef enum pum_status {
    PUM_OK = 0,
    PUM_ERROR_INPUT = 1,     /* a file, key, value or argument is wrong */
    PUM_ERROR_SOLVER = 2,    /* the numerical method failed */
    PUM_ERROR_MEMORY = 3,    /* an allocation failed */
    PUM_ERROR_LIMIT = 4,     /* not even one cycle, or not this step, fits within the limits */
    PUM_ERROR_CALLBACK = 5,  /* a callback for a function returned a failure */
    PUM_ERROR_CANCELLED = 6, /* pum_problem_cancel() came before there was a result */
    PUM_ERROR_OUTPUT = 7     /* a file could not be written */
} pum_status;

typedef struct pum_problem pum_problem;
typedef struct pum_solution pum_solution;

/* The version of the library that is running, as "MAJOR.MINOR.PATCH". */
PUM_API const char *pum_version(void);

#endif
