#include "support/check.h"

#include "adapt/degree_choice.h"

/* Each degree leaves `fall` of its error. */
static struct cell_forecast cell_of(int degree, double size, double fall, double rough)
{
    return (struct cell_forecast){
        {size, size * fall, size * fall * fall, size * rough}, degree, false, false, 9, true};
}

/* The degrees that a lone plane cell gains, or -1 for a split. */
static int choice_for(struct cell_forecast cell, int max_degree, double goal)
{
    choose_degrees_and_splits(&cell, 1, 2, max_degree, goal);
    CHECK(!cell.split || cell.raise == 0);
    return cell.split ? -1 : cell.raise;
}

Test(degree_choice, adds_the_fewest_degrees_that_reach_the_goal_and_at_most_four)
{
    for (int raise = 1; raise < 7; raise++) {
        const int expected = int_min(raise, 4);
        CHECK_EQUAL(choice_for(cell_of(3, 7, 0.3, 0.09), 10, 1.01 * pow(0.3, raise)), expected);
        CHECK_EQUAL(choice_for(cell_of(3, 7, 0.3, 0.09), 10, 0.99 * pow(0.3, raise - 1)), expected);
        CHECK_EQUAL(choice_for(cell_of(3, 7, 1e-3, 0), 10, 0.99 * pow(0.1, raise - 1)), expected);
        CHECK_EQUAL(choice_for(cell_of(3, 7, 1e-3, 0), 10, 1.01 * pow(0.1, raise)), expected);
        struct cell_forecast enriched = cell_of(3, 7, 0.9, 0.79);
        enriched.enriched = true;
        CHECK_EQUAL(choice_for(enriched, 10, 1.01 * pow(0.2, raise)), expected);
        CHECK_EQUAL(choice_for(enriched, 10, 0.99 * pow(0.2, raise - 1)), expected);
    }
    CHECK_EQUAL(choice_for(cell_of(3, 7, 0.3, 0.09), 5, 1e-9), 2);
    CHECK_EQUAL(choice_for(cell_of(3, 0, 0.3, 0.09), 5, 0.1), 0);
}

Test(degree_choice, splits_what_is_rough_singular_or_at_its_limit_once_the_degree_can_tell)
{
    CHECK_EQUAL(choice_for(cell_of(3, 1, 0.4, 0.19), 10, 0.25), 2);
    CHECK_EQUAL(choice_for(cell_of(3, 1, 0.4, 0.21), 10, 0.25), 1);
    CHECK_EQUAL(choice_for(cell_of(3, 1, 0.9, 0.21), 10, 0.25), -1);
    CHECK_EQUAL(choice_for(cell_of(2, 1, 0.4, 0.9), 10, 0.25), 2);
    CHECK_EQUAL(choice_for(cell_of(4, 1, 0.1, 0), 4, 0.25), -1);
    struct cell_forecast cell = cell_of(3, 1, 0.1, 0.81);
    cell.enriched = true;
    CHECK_EQUAL(choice_for(cell, 10, 1e-3), 1);
    cell = cell_of(3, 1, 0.1, 0);
    cell.singular = true;
    CHECK_EQUAL(choice_for(cell, 10, 0.5), -1);
}

/* A split of degree 4 adds 48 unknowns and leaves 2% or 30%. From degree 2 to 3 adds 5, and leaves
 * 10%. */
Test(degree_choice, spends_unknowns_where_each_removes_most)
{
    for (int k = 0; k < 4; k++) {
        const bool rough = k & 2;
        const double even = 0.9 / 5 * 48 / (rough ? 0.7 : 0.98);
        struct cell_forecast cells[] = {cell_of(2, 1, 0.1, 0),
                                        cell_of(4, even * (k % 2 ? 1.01 : 0.99), 0.1, rough)};
        choose_degrees_and_splits(cells, 2, 2, 4, 0.99);
        CHECK(cells[1].split == k % 2 && cells[0].raise == !(k % 2));
    }
    struct cell_forecast twins[] = {cell_of(2, 1, 0.1, 0), cell_of(2, 1 - 1e-4, 0.1, 0),
                                    cell_of(2, 1 - 1e-2, 0.1, 0)};
    choose_degrees_and_splits(twins, 3, 2, 4, 0.99);
    CHECK(twins[0].raise == 1 && twins[1].raise == 1 && twins[2].raise == 0);
}

Test(degree_choice, grows_the_unknowns_at_most_eightfold_and_by_a_thousand)
{
    enum { COUNT = 500 };
    struct cell_forecast cells[COUNT];
    for (int k = 0; k < COUNT; k++)
        cells[k] = cell_of(1, pow(1.01, k), 0.1, 0);
    choose_degrees_and_splits(cells, COUNT, 3, 10, 1e-12);
    int unknowns = 0;
    for (int k = 0; k < COUNT; k++)
        unknowns += tensor_size(3, 1 + cells[k].raise);
    CHECK_BETWEEN(unknowns, 8 * COUNT + 1000, 8 * COUNT + 1050);
}

/* Splitting all would leave 30% of the rough error, and all of the error that nothing can cure. */
Test(degree_choice, goes_a_good_part_of_the_way_to_a_goal_out_of_reach)
{
    enum { COUNT = 200 };
    const double stuck[] = {0, 0.1, 0.5}, left[] = {0.6, 0.7, 0.825};
    for (int trial = 0; trial < 3; trial++) {
        struct cell_forecast cells[COUNT + 1];
        double whole = 0, cured = 0;
        for (int k = 0; k < COUNT; k++)
            whole += (cells[k] = cell_of(3, pow(1.002, k), 1, 1)).error[0];
        cells[COUNT] = cell_of(2, whole * stuck[trial] / (1 - stuck[trial]), 1, 1);
        choose_degrees_and_splits(cells, COUNT + 1, 2, 3, 1e-9);
        for (int k = 0; k < COUNT; k++)
            cured += cells[k].split * 0.7 * cells[k].error[0];
        CHECK_BETWEEN(1 - cured / (whole + cells[COUNT].error[0]), left[trial] - 0.006,
                      left[trial]);
    }
}
