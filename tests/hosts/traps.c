/* A host that traps floating-point exceptions, and rounds upwards, lives through every call. It
 * gets the usual results, and its own arithmetic back. */
#define _GNU_SOURCE
#include "every_path.h"

#include <fenv.h>

int main(void)
{
    enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };
    const char *well = "problem.potential = x^4";
    const double usual = lowest_of(problem_of(well, 1));
    EXPECT(fesetround(FE_UPWARD) == 0 && feclearexcept(FE_ALL_EXCEPT) == 0);
#ifdef __GLIBC__
    (void)feenableexcept(TRAPS);
    const int trapped = fegetexcept(); /* some processors cannot trap */
#endif
    EXPECT(lowest_of(problem_of(well, 1)) == usual && fetestexcept(FE_ALL_EXCEPT) == 0);
    take_every_path("traps.out");
    EXPECT(fegetround() == FE_UPWARD && fetestexcept(TRAPS) == 0);
#ifdef __GLIBC__
    EXPECT(fegetexcept() == trapped);
#endif
    return 0;
}
