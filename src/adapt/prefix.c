#include "adapt/prefix.h"

int prefix_reaching(const double *values, int count, double target)
{
    int length = 1;
    double sum = values[0];
    while (length < count && sum < target)
        sum += values[length++];
    return length;
}
