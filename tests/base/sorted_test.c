#include "base/sorted.h"
#include "support/check.h"

Test(sorted, agrees_with_a_table_of_members)
{
    uint64_t seed = 1;
    bool member[40] = {false};
    int64_t items[41] = {0}, count = 0;
    for (int step = 0; step < 100; step++) {
        const int key = random_below(&seed, 40);
        member[key] = true;
        count = sorted_insert(items, count, key);
        int64_t below = 0;
        for (int k = 0; k < 40; k++) {
            CHECK_EQUAL(sorted_search(items, 0, count, k), below);
            if (member[k])
                CHECK_EQUAL(items[below++], k);
        }
        CHECK_EQUAL(count, below);
    }
}
