/* The core of Dörfler marking. */
#ifndef PUMICE_ADAPT_PREFIX_H
#define PUMICE_ADAPT_PREFIX_H

/*@ logic real sum_of(double *values, integer count) =
      count <= 0 ? 0 : sum_of(values, count - 1) + values[count - 1];
*/

/* The fewest leading values, at least one, whose sum reaches `target`; or all `count` of them. */
/*@ requires count >= 1 && \valid_read(values + (0 .. count - 1));
    assigns \nothing;
    ensures 1 <= \result <= count && (\result == count || sum_of(values, \result) >= target);
    ensures \forall integer k; 1 <= k < \result ==> sum_of(values, k) < target; */
int prefix_reaching(const double *values, int count, double target);

#endif
