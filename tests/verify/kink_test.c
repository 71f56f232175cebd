#include "support/cells.h"
#include "verify/kink.h"

enum { POINTS = 200 };

static struct kink kink_of(const char *keys)
{
    const struct run *run = scenario_at(
        text("problem.equation = poisson | domain.box = 1 2, -3 -1, 5 8 | domain.cells = 1 | %s",
             keys),
        STAGE_MESH);
    double points[3 * POINTS];
    struct kink kink;
    mesh_random_points(&run->discretisation.mesh, POINTS, points);
    CHECK_OK(kink_find(run->problem, &run->discretisation.mesh, POINTS, points, &kink, &error));
    return kink;
}

Test(kink, lies_on_its_surface_and_has_the_jump_of_the_flux_in_any_units)
{
    FOR_EACH (unit, 1e-12, 1e12) {
        const struct kink kink = kink_of(text(
            "problem.diffusion = %g | problem.exact = 7 + y + abs(2 * x - y + 2 * z - 18)", unit));
        CHECK(kink.found);
        CHECK_NEAR(point_dot(kink.point, POINT(2, -1, 2)), 18, 1e-12);
        CHECK(fabs(kink.point[0] - 1.5) < 0.5 && fabs(kink.point[1] + 2) < 1);
        CHECK_RATIO(kink.jump, 6 * unit, 1e-9);
    }
    const struct kink step = kink_of("problem.exact = 1e-9 * (x + (z > 6))");
    CHECK(step.found && step.jump == 0 && fabs(step.point[2] - 6) < 1e-12);
}

Test(kink, is_none_where_the_flux_goes_on_or_all_but_does_or_is_only_steep)
{
    CHECK(
        !kink_of("problem.diffusion = if(z < 6, 1, 4) | problem.exact = (z - 6) / if(z < 6, 1, 4)")
             .found);
    CHECK(!kink_of("problem.exact = x + abs(z - 6)^1.1").found);
    FOR_EACH (slope, 0.8e-6, 1.2e-6) /* of a millionth of the largest flux */
        CHECK_EQUAL(
            kink_of(text("problem.diffusion = 5 | problem.exact = 2 * y + %g * abs(z - 6)", slope))
                .found,
            slope > 1e-6);
}

/* The region lies beyond x = 1/2. */
Test(kink, is_found_between_two_materials_unless_the_slope_makes_up_for_them)
{
    FOR_EACH (type, 1, PUM_QUADRILATERAL, PUM_HEXAHEDRON)
        for (int mended = 0; mended < 2; mended++) {
            const pum_study *study = study_of(problem_on(
                cells_of_type((int)type, 2, 0),
                text(
                    "problem.equation = poisson | region.far.diffusion = 4 | stop.unknowns = 200 | "
                    "problem.exact = %s",
                    mended ? "(x - 0.5) / if(x < 0.5, 1, 4)" : "x")));
            CHECK_EQUAL(pum_study_passed(study), mended);
            if (!mended) {
                const char *last = pum_study_summary(study, pum_study_checks(study) - 1);
                CHECK_CONTAINS(last, type == 1 ? "has a kink at x = 0.5," : "has a kink at (0.5, ");
                CHECK_CONTAINS(last, "jumps by 3;");
            }
        }
}
