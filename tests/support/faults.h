/* Makes one allocation fail, whether Pumice's or CHOLMOD's. */
#ifndef PUMICE_TESTS_FAULTS_H
#define PUMICE_TESTS_FAULTS_H

#include <stdbool.h>

/* Lets `count` allocations through and fails the next; a negative count fails none. */
void faults_fail_after(long count);

/* Whether that allocation has come. */
bool faults_struck(void);

#endif
