/* What the readers of the sections share. */
#ifndef PUMICE_IO_READING_H
#define PUMICE_IO_READING_H

#include "coefficient/function.h"
#include "io/settings.h"
#include "strategy/strategy.h"

/* To verify a problem, its refinement is global. To manufacture data, only [problem] is read. */
enum use { USE_SOLVE, USE_VERIFY, USE_MANUFACTURE };

/* Room for the names of all equations, or of all strategies, and a NULL. */
enum { MOST_NAMES = 32 };

struct reading {
    const struct settings *settings;
    enum use use;
    bool provisional; /* in three dimensions, only to see how many the formulas use */
    struct scope scope;
    struct problem *problem;
    pum_error *error;
};

/* Fails with "place: 'key' ...". */
#define REFUSE(reading, setting, ...)                                                              \
    (reading_complain(reading, setting, __VA_ARGS__), PUM_ERROR_INPUT)
void reading_complain(const struct reading *reading, const struct setting *setting,
                      const char *format, ...) __attribute__((format(printf, 3, 4)));

/* A key of a section without a name, or NULL; and the next one like it. */
const struct setting *reading_find(const struct reading *reading, enum section section,
                                   const char *key);
const struct setting *reading_again(const struct reading *reading, const struct setting *setting);

/* A key of the named section that `first` belongs to, or NULL. */
const struct setting *reading_find_in(const struct reading *reading, const struct setting *first,
                                      const char *key);

/* Reads each named section of a kind once, in the order of their first settings. */
enum { MAX_NAMED_SECTIONS = 1000 };
typedef pum_status (*section_reader)(const struct reading *reading, const struct setting *first,
                                     void *context);
pum_status reading_each_named(const struct reading *reading, enum section section,
                              section_reader read, void *context);

/* The mesh's group that a [boundary.NAME] or a [region.NAME] is named after. */
pum_status reading_find_group(const struct reading *reading, const struct setting *first,
                              const struct group **found);

/* How often a key is given, from its first setting or NULL. It refuses more than `most`. */
pum_status reading_count(const struct reading *reading, const struct setting *first, int most,
                         int *count);

/* Where to report that a key is missing: its section's heading, or else the top of the file. */
const char *reading_place(const struct reading *reading, enum section section);

/* Refuses the first of the keys, up to a NULL, that is given: "'key' why". */
pum_status reading_forbid(const struct reading *reading, enum section section,
                          const char *const *keys, const char *why);

/* Whether 'periodic' is 'no'. */
static inline bool reading_wants_walls(const struct reading *reading)
{
    const struct setting *periodic = reading_find(reading, SECTION_DOMAIN, "periodic");
    return periodic != NULL && span_equals(span_of(periodic->value), "no");
}

/* The fewest dimensions in which there is such a coefficient. */
int coefficient_axes(int which);

/* Those of the [region.NAME] that a setting belongs to; or with none, of [problem], where the
 * diffusion and the reaction have defaults. A mass becomes a diffusion. */
pum_status read_operator(const struct reading *reading, const struct setting *region,
                         struct function *const functions[COEFFICIENTS]);

/* In the order in which they depend on each other. */
pum_status read_mesh(const struct reading *reading);     /* if there is one */
pum_status read_equation(const struct reading *reading); /* [problem] */
pum_status read_electrons(const struct reading *reading, const struct setting *equation);
pum_status read_regions(const struct reading *reading);
pum_status read_domain(const struct reading *reading); /* the rest of [domain], and with it: */
pum_status read_named_sections(const struct reading *reading); /* [boundary.*], [enrichment.*] */
pum_status read_output(const struct reading *reading);

/* Checks the whole problem against `bounds = yes`. */
pum_status check_bounds(const struct reading *reading, bool slepc);

#endif
