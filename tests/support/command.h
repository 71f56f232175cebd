/* The command, as a process of its own. It runs in docs/examples, with arguments parted by spaces.
 * With FAULTY in the environment, it is the copy that has faulty.c. */
#ifndef PUMICE_TESTS_COMMAND_H
#define PUMICE_TESTS_COMMAND_H

#include "support/host.h"

#include <cJSON.h>
#include <sys/types.h>

struct child {
    pid_t id;
    const char *out, *err; /* the files that it writes to */
};

struct ending {
    int code;
    char *out, *err;
};

/* `out` is NULL, or a file to take its standard output. */
struct child spawn(const char *arguments, const char *out);
struct ending await(struct child child);

static inline struct ending run_into(const char *arguments, const char *out)
{
    return await(spawn(arguments, out));
}

static inline struct ending run(const char *arguments)
{
    return run_into(arguments, NULL);
}

const cJSON *parse(const char *json);
const cJSON *field(const cJSON *object, const char *name);

#endif
