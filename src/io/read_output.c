/* The [output] section. */
#include "io/reading.h"

#include "base/memory.h"

enum { MAX_PROBES = 100000 };

pum_status read_output(const struct reading *reading)
{
    static const char *const forms[] = {"x", "x y", "x y z"};
    struct problem *problem = reading->problem;
    const struct setting *setting = reading_find(reading, SECTION_OUTPUT, "probe");
    const int count = reading_count(reading, SECTION_OUTPUT, "probe"),
              dimension = reading->scope.dimension;
    if (count > MAX_PROBES)
        return SETTING_REFUSE(setting, reading->error, "is given more than %d times", MAX_PROBES);
    PUM_TRY(PUM_ALLOCATE(problem->probes, count, reading->error));
    for (; setting != NULL; setting = reading_again(reading, setting)) {
        struct output_probe *probe = &problem->probes[problem->probe_count++];
        PUM_TRY(span_copy(span_of(setting->place), &probe->place, reading->error));
        PUM_TRY(value_refuse_decimal_comma(setting, reading->error));
        PUM_TRY(value_part_numbers(setting, span_of(setting->value), &reading->scope, dimension,
                                   forms[dimension - 1], probe->at, reading->error));
    }
    return PUM_OK;
}
