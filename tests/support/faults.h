/* Makes one allocation fail, whether Pumice's or CHOLMOD's. */
#ifndef PUMICE_TESTS_FAULTS_H
#define PUMICE_TESTS_FAULTS_H

#include <stdbool.h>

/* Lets `count` allocations through and fails the next; a negative count fails none. */
void faults_fail_after(long count);

/* Whether that allocation has come. */
bool faults_struck(void);

/* For work that is too long to start over each time: at each allocation the process forks, and in
 * the child that one fails. faults_end_child() then ends it, with failure unless `sound`, or if it
 * leaked. In the parent it returns how many children have failed. */
void faults_fork_at_each(void);
long faults_end_child(bool sound);

#endif
