/* Pumice: adaptive, enriched finite elements for the Schrödinger and Poisson equations.
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * The library never prints, exits or aborts. A handle is for one thread at a time, and separate
 * handles are independent. Every function takes a NULL handle without crashing.
 *
 * Points and gradients always have three coordinates each: those of point i are [3 * i] to
 * [3 * i + 2]. Beyond a problem's dimension, Pumice writes 0 and reads nothing. */
#ifndef PUMICE_PUMICE_H
#define PUMICE_PUMICE_H

#include "problem.h"  /* describe a problem, and solve it */
#include "solution.h" /* its results */
#include "steps.h"    /* the same in separate calls, for a host's own loop */
#include "study.h"    /* manufactured solutions, and verdicts on orders of convergence */

#endif
