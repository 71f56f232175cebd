/* The [output] section. */
#include "io/values.h"

#include "base/memory.h"

enum { MAX_PROBES = 100000 };

pum_status read_output(const struct reading *reading)
{
    struct problem *problem = reading->problem;
    const struct setting *setting = reading_find(reading, SECTION_OUTPUT, "probe");
    int count;
    PUM_TRY(reading_count(reading, setting, MAX_PROBES, &count));
    PUM_TRY(PUM_ALLOCATE(problem->probes, count, reading->error));
    for (; setting != NULL; setting = reading_again(reading, setting)) {
        struct output_probe *probe = &problem->probes[problem->probe_count++];
        PUM_TRY(span_copy(span_of(setting->place), &probe->place, reading->error));
        PUM_TRY(value_refuse_decimal_comma(reading, setting));
        PUM_TRY(value_point(reading, setting, probe->at));
    }
    return PUM_OK;
}
