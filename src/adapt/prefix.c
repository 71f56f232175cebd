#include "adapt/prefix.h"

int prefix_reaching(const double *values, int count, double target)
{
    int length = 1;
    double sum = values[0];
    /*@ loop invariant 1 <= length <= count && sum == sum_of(values, length);
        loop invariant \forall integer k; 1 <= k < length ==> sum_of(values, k) < target;
        loop assigns length, sum;
        loop variant count - length; */
    while (length < count && sum < target)
        sum += values[length++];
    return length;
}
