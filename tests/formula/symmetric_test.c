#include "formula/symmetric.h"
#include "support/check.h"

Test(tensor_invert, gives_the_inverse_in_each_dimension)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 30; trial++) {
        const int dimension = 1 + trial % 3;
        double tensor[TENSOR_ROWS] = {0}, inverse[TENSOR_ROWS];
        for (int j = 0; j < dimension; j++)
            for (int i = 0; i <= j; i++)
                tensor[tensor_entry(i, j)] = random_between(&seed, -1, 1) + (i == j) * (4 + 3 * j);
        CHECK(tensor_invert(dimension, tensor, 1, inverse));
        for (int i = 0; i < dimension; i++)
            for (int j = 0; j < dimension; j++) {
                double entry = 0;
                for (int k = 0; k < 3; k++)
                    entry += tensor[tensor_entry(i, k)] * inverse[tensor_entry(k, j)];
                CHECK_NEAR(entry, i == j, 1e-14);
            }
    }
}
