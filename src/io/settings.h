/* A problem as its user gave it: keys with their values as text, each with where it came from. */
#ifndef PUMICE_IO_SETTINGS_H
#define PUMICE_IO_SETTINGS_H

#include "coefficient/callback.h"
#include "domain/raw_mesh.h"
#include "io/keys.h"

/* A section's heading is a setting with an empty key. */
struct setting {
    enum section section;
    char *name, *key, *value;
    char *place; /* "well.ini:7", or the key as it was set */
    bool from_file;
    struct callback callback; /* in place of the value */
    int next, last; /* of those at its address, or 0; the second is kept in the first of them */
};

struct settings {
    struct setting *items;
    int count;
    size_t capacity;
    char *top;  /* the place of the file's first line, or NULL */
    int *slots; /* a hash table: 1 + the first setting at each address, or 0 */
    size_t slot_count;
    struct raw_mesh raw_mesh; /* a host's mesh */
};

/* A key of a section. */
struct address {
    enum section section;
    struct span name, key;
};

void settings_destroy(struct settings *settings);

pum_status settings_append(struct settings *settings, struct address address, struct span value,
                           const char *place, bool from_file, pum_error *error);

/* Sets a key such as "enrichment.core.degree", as pum_problem_set() describes. */
pum_status settings_set(struct settings *settings, const char *path, const char *value,
                        pum_error *error);

/* The same, to a callback. */
pum_status settings_set_callback(struct settings *settings, const char *path,
                                 struct callback callback, pum_error *error);

bool settings_have_callback(const struct settings *settings);

/* Moves all of `newer` in, replacing the settings at the same addresses; or changes nothing. */
pum_status settings_merge(struct settings *settings, struct settings *newer, pum_error *error);

/* The first setting at an address that follows `after`, which may be NULL; or NULL. */
const struct setting *settings_next(const struct settings *settings, struct address address,
                                    const struct setting *after);

/* The file that a setting names, as a string that the caller frees. A path in a file starts from
 * that file's folder; so does one that was set, if it leads nowhere from the current folder. */
pum_status settings_path(const struct settings *settings, const struct setting *setting,
                         char **path, pum_error *error);

/* All of them as a problem file, which the caller frees. */
pum_status settings_text(const struct settings *settings, char **text, pum_error *error);

#endif
