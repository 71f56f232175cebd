/* Ctrl-C during a solve.
 *
 * It cancels the solve, which ends within a cell's work, but sees a factorisation through. So after
 * a moment, or at a second Ctrl-C, the command prints the text kept for that case and exits. */
#ifndef PUMICE_CLI_INTERRUPT_H
#define PUMICE_CLI_INTERRUPT_H

#include <pumice/pumice.h>
#include <stdbool.h>

/* If `patient`, only a second Ctrl-C cuts the wait short. */
void interrupt_watch(pum_problem *problem, bool patient);

/* Takes over the results so far, from malloc(); NULL if they are not at hand. */
void interrupt_keep(char *text);

/* Call it before the results are printed or the problem is destroyed. */
void interrupt_release(void);

#endif
