#include "verify/order.h"

#include "base/numbers.h"

/* The numbers here are tuned. Stricter ones need more meshes, and looser ones pass a wrong order.
 */

/* An order below this is a stall, and meshes closer than this ratio would only measure noise. */
static const double STALL = 0.05, LEAST_RATIO = 1.3;

/* Errors below a guessed floor still count if their order is above the first, and changed by less
 * than the others in the last two steps. */
static const double STEADY_ORDER = 0.3, STEADY_CHANGE = 0.1, EARLIER_CHANGE = 0.2;

/* Rounding spoils an error within NEAR_FLOOR of its floor. Orders were on their way up if they had
 * reached RISEN of the expected one, and a drop is abrupt at that much more. */
static const double NEAR_FLOOR = 10, RISEN = 0.7, ABRUPT = 3;

/* A missed order above MISSED_ORDER is settled if it changed by less than MISSED_CHANGE, and would
 * still miss after LOOK_AHEAD such changes. A met one drifts if it falls by more than DRIFT, and is
 * calm if its changes shrink to CALMING. */
static const double MISSED_ORDER = 0.2, MISSED_CHANGE = 0.04, LOOK_AHEAD = 10, DRIFT = 0.002,
                    CALMING = 0.7;

static double order_between(const struct series *series, int coarse, int fine)
{
    return log(series->errors[coarse] / series->errors[fine]) /
           log(series->h[coarse] / series->h[fine]);
}

/* The last three orders up to a row, latest first; NaN where there are too few rows. */
static void last_orders(const struct series *series, int row, double orders[3])
{
    for (int k = 0; k < 3; k++) {
        int coarse = row - 1;
        while (coarse > 0 && series->h[coarse] < LEAST_RATIO * series->h[row])
            coarse--;
        orders[k] = coarse >= 0 ? order_between(series, coarse, row) : NAN;
        row = coarse;
    }
}

/* How many rows come before those of rounding. */
static int rows_above_floor(const struct series *series)
{
    int rows = series->count;
    while (rows > 0 && series->errors[rows - 1] <= series->floors[rows - 1])
        rows--;
    for (int last = series->count - 1; series->floors_guessed && last >= rows; last--) {
        double q[3];
        last_orders(series, last, q);
        const bool steady =
            fabs(q[0] - q[1]) < STEADY_CHANGE && !(fabs(q[1] - q[2]) > EARLIER_CHANGE);
        if (q[0] > STEADY_ORDER && steady && (last == series->count - 1 || !isnan(q[2])))
            return last + 1;
    }
    return rows;
}

static pum_verdict failure(double order)
{
    return order > STALL ? PUM_ORDER_MISSED : PUM_NOT_FALLING;
}

/* Rounding spoils the last order above it, and may come before the orders have risen. */
static struct finding assess_floored(const struct series *series, int rows, const double q[3])
{
    const double least = real_max(series->expected - series->slack, STALL);
    struct finding finding = {PUM_ORDER_MET, q[0], q[1], true, true};
    if (q[0] >= least)
        return finding;
    if (q[1] >= least && series->errors[rows - 1] < NEAR_FLOOR * series->floors[rows - 1])
        return (struct finding){PUM_ORDER_MET, q[1], q[2], true, true};
    const bool rising = q[0] >= RISEN * series->expected && !(q[0] < q[1] + series->slack / 2);
    const bool abrupt = rows >= 1 && rows + 2 <= series->count &&
                        order_between(series, rows - 1, rows) > series->expected + ABRUPT;
    finding.verdict = rows <= 1 || rising || abrupt ? PUM_EXACT : failure(q[0]);
    finding.settled = rows + 2 <= series->count;
    return finding;
}

/* A small term of lower order shows first as orders that fall by more and more. */
static struct finding assess_falling(const struct series *series, const double q[3])
{
    const double expected = series->expected, slack = series->slack;
    const double change = q[0] - q[1], earlier = q[1] - q[2];
    struct finding finding = {PUM_ORDER_MET, q[0], q[1], false, false};
    if (!(q[0] >= real_max(expected - slack, STALL))) {
        finding.verdict = failure(q[0]);
        finding.settled = q[0] > MISSED_ORDER && fabs(change) + fabs(earlier) < MISSED_CHANGE &&
                          q[0] + LOOK_AHEAD * real_max(change, 0) < expected - slack;
        return finding;
    }
    bool least = true;
    for (int row = 0; series->h[row] >= LEAST_RATIO * series->h[series->count - 1]; row++)
        least &= series->errors[row] > series->errors[series->count - 1];
    const bool drifting = change < -DRIFT && change < earlier && earlier < DRIFT;
    const double next = q[0] + change * (earlier < change / 4 ? change / earlier : 4);
    const bool sudden = q[1] < expected - real_max(slack, real_max(0.5, expected / 4)) ||
                        (q[1] < expected - slack && change > 1);
    if (!least || sudden ||
        (drifting && earlier < 0 && q[0] < expected - slack / 2 && next < expected - slack))
        finding.verdict = PUM_ORDER_UNSETTLED;
    const bool calm =
        fabs(change) < slack / 2 || (fabs(change) < CALMING * fabs(earlier) &&
                                     q[0] + 2 * real_min(change, 0) >= expected - slack);
    finding.settled = finding.verdict == PUM_ORDER_MET && calm && !drifting;
    return finding;
}

struct finding order_assess(const struct series *series)
{
    for (int row = 0; row < series->count; row++)
        if (!isfinite(series->errors[row]))
            return (struct finding){PUM_NOT_FALLING, NAN, NAN, false, true};
    const int rows = rows_above_floor(series);
    double q[3];
    last_orders(series, rows - 1, q);
    return rows < series->count ? assess_floored(series, rows, q) : assess_falling(series, q);
}
