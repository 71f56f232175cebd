#include "support/layouts.h"

static const struct problem *automatic_problem(const char *description)
{
    return scenario_problem(text("method.refinement = auto | %s", description));
}

struct potential potential_of(const char *description)
{
    const struct problem *problem = automatic_problem(description);
    const struct bounds everywhere = {{-INFINITY, -INFINITY, -INFINITY},
                                      {INFINITY, INFINITY, INFINITY}};
    return (struct potential){&problem->coefficients,
                              problem->box_fixed ? problem->domain.box : everywhere, true};
}

struct layout *bare_layout(const char *description, double digits)
{
    const struct problem *problem = automatic_problem(description);
    const struct bounds box = problem->domain.box;
    struct layout *layout = SCRATCH(struct layout, 1);
    *layout = (struct layout){.problem = problem,
                              .potential = {&problem->coefficients, box, true},
                              .box = box,
                              .reach = {box, true, INFINITY},
                              .energy = INFINITY,
                              .scale = 1,
                              .digits = digits};
    return layout;
}

struct site *add_site(struct layout *layout, const double point[3], double length)
{
    struct site site = site_without_lengths(point, -1);
    for (int d = 0; d < layout->problem->domain.dimension; d++)
        site.length[d] = length;
    CHECK_OK(sites_add(&layout->sites, &site, &error));
    return &layout->sites.items[layout->sites.count - 1];
}
