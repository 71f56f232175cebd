/* The core of Dörfler marking. */
#ifndef PUMICE_ADAPT_PREFIX_H
#define PUMICE_ADAPT_PREFIX_H

/* The fewest leading values, at least one, whose sum reaches `target`; or all `count` of them. */
int prefix_reaching(const double *values, int count, double target);

#endif
