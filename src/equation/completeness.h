/* Makes sure that no state lies below the wanted ones.
 *
 * An error estimate speaks only of the states that were found. So before a run says `converged`,
 * the states below its last eigenvalue, less the tolerance, are counted on the whole domain. */
#ifndef PUMICE_EQUATION_COMPLETENESS_H
#define PUMICE_EQUATION_COMPLETENESS_H

#include "equation/solution.h"

/* Each search may double the states that are followed, so this many end at about a thousand. More
 * would take minutes. By judgement. */
enum { MOST_SEARCHES = 7 };

/* Sets the solution's completeness; and its obstacle, if the count fails and nothing more can be
 * tried. */
pum_status completeness_check(const struct discretisation *discretisation,
                              struct solution *solution, pum_error *error);

/* Whether any state below the level lacks among the first `known`. With a reserve, as in struct
 * counted_operator, the answer must be certain. The next state is thought to lie `room` above the
 * level. */
struct count_question {
    int known;
    double level, reserve, room;
};

/* The same as completeness_check(), for any such question. */
pum_status completeness_ask(const struct discretisation *discretisation, struct solution *solution,
                            const struct count_question *question, pum_error *error);

#endif
