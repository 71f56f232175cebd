#include "equation/separator.h"

#include "equation/completeness.h"

/* Of the gap, the reserve takes the first share and the level the second; the count may lose the
 * rest. A larger reserve gives narrower bounds from the same mesh, and a dearer count. It is at
 * most MOST_RESERVE of the kinetic energy. By judgement. */
static const double RESERVE_SHARE = 0.35, LEVEL_SHARE = 0.15, MOST_RESERVE = 0.6;

/* The computed gap may be wider than the true one. So each further attempt takes this much less of
 * it. By judgement. */
enum { MOST_ATTEMPTS = 6, RETREAT = 3 };

/* The first gap is taken that is at least this share of the widest. A count is tried once the
 * errors are below that share of it. By judgement. */
static const double FAIR_GAP = 0.3, FAIR_ERROR = 0.25;

/* Returns the number of states below it, or 0. */
static int choose_gap(const struct solution *solution, double *gap)
{
    const double *values = solution->eigenvalues;
    double widest = 0;
    for (int count = solution->wanted; count < solution->count; count++)
        widest = real_max(widest, values[count] - values[count - 1]);
    for (int count = solution->wanted; count < solution->count; count++) {
        *gap = values[count] - values[count - 1];
        if (*gap > FAIR_GAP * widest)
            return count;
    }
    return 0;
}

/* Leaves the completeness as the last count found it. */
static pum_status attempt(const struct discretisation *discretisation, struct solution *solution,
                          int count, double gap, double barrier, pum_error *error)
{
    const struct completeness *own = &solution->completeness;
    const double last = solution->eigenvalues[count - 1];
    for (int k = 0, loose = 0; k < MOST_ATTEMPTS && loose < 2; k++, gap /= RETREAT) {
        const double reserve = real_min(RESERVE_SHARE * gap / barrier, MOST_RESERVE),
                     mass = LEVEL_SHARE * gap / 2;
        const struct count_question question = {count, last + 2 * mass, reserve,
                                                (1 - RESERVE_SHARE - LEVEL_SHARE) * gap};
        PUM_TRY(completeness_ask(discretisation, solution, &question, error));
        if (own->verdict == STATES_COMPLETE) {
            solution->certificate.separator =
                (struct separator){.count = count, last + mass, {reserve, question.level, mass}};
            return PUM_OK;
        }
        if (own->verdict == STATES_ESCAPE || own->verdict == STATES_UNCOUNTED)
            return PUM_OK;
        loose += own->verdict == STATES_LACKING && !own->count.clearly;
        if (k == 0 && own->verdict == STATES_LACKING && own->count.clearly) {
            PUM_TRY(completeness_check(discretisation, solution, error)); /* was a state missed? */
            if (own->verdict != STATES_COMPLETE)
                return PUM_OK;
        }
    }
    return PUM_OK;
}

pum_status separator_find(const struct discretisation *discretisation, struct solution *solution,
                          const double *barrier, double estimate, pum_error *error)
{
    struct separator *separator = &solution->certificate.separator;
    struct completeness *own = &solution->completeness;
    const int unknowns = discretisation->space->whole_count;
    const double tolerance = discretisation->problem->stop.tolerance;
    const bool due = tolerance > 0 && estimate <= tolerance;
    double gap = 0;
    const int count = choose_gap(solution, &gap);
    if (count > 0 && !(FAIR_ERROR * gap < estimate) &&
        (due || unknowns >= 2 * separator->tried_at)) {
        separator->tried_at = unknowns;
        PUM_TRY(attempt(discretisation, solution, count, gap, barrier[count], error));
    } else if (due) { /* all the states that are followed lie in one level */
        state_count_destroy(&own->count);
        own->count.lacking = solution->count - solution->wanted + 1;
        own->verdict = STATES_LACKING;
    }

    const pum_error cause = solution->obstacle;
    solution->obstacle.message[0] = '\0';
    if (own->verdict == STATES_UNCOUNTED)
        return PUM_FAIL(error, PUM_ERROR_LIMIT, "%s", cause.message);
    if (!due)
        own->verdict = STATES_UNCHECKED;
    if (own->verdict == STATES_UNCONFINED)
        return PUM_FAIL(error, PUM_ERROR_LIMIT,
                        "the potential cannot be shown to stay above state %d far from the wells; "
                        "give 'box' in [domain]",
                        count);
    if (own->verdict == STATES_LACKING && own->searches >= MOST_SEARCHES)
        return PUM_FAIL(error, PUM_ERROR_LIMIT,
                        "the count finds no gap in the spectrum above the wanted states");
    return PUM_OK;
}
