/* The sections and keys of a problem file. */
#ifndef PUMICE_IO_KEYS_H
#define PUMICE_IO_KEYS_H

#include "base/text.h"

enum section {
    SECTION_PROBLEM,
    SECTION_CONSTANTS,
    SECTION_DOMAIN,
    SECTION_REGION,
    SECTION_BOUNDARY,
    SECTION_ENRICHMENT,
    SECTION_METHOD,
    SECTION_STOP,
    SECTION_VERIFY,
    SECTION_OUTPUT,
    SECTION_COUNT
};

/* Reads "method" or "enrichment.core"; the name is empty for sections that have none. */
pum_status section_parse(struct span header, enum section *section, struct span *name,
                         pum_error *error);

const char *section_name(enum section section);

pum_status key_check(enum section section, struct span key, pum_error *error);

bool key_repeats(enum section section, struct span key);

/* Whether its value is passed on as it stands, as a file's name is. */
bool key_is_verbatim(enum section section, struct span key);

/* Whether a key takes a function of position, and whether its derivatives must be exact. */
enum key_kind { KEY_PLAIN, KEY_FUNCTION, KEY_DIFFERENTIABLE };
enum key_kind key_kind(enum section section, struct span key);

/* The name of the first section without a name of its own that has the key, or NULL. */
const char *key_section(struct span key);

#endif
