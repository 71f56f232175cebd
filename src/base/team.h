/* The processes that share a run. A NULL team is one process, for which these calls do nothing.
 *
 * Every call starts with an agreement on whether all is well. A process that fails makes no further
 * call until the team_agree() at the top, which meets whichever agreement the others come to next.
 * So none is left waiting. */
#ifndef PUMICE_BASE_TEAM_H
#define PUMICE_BASE_TEAM_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct team;

/* What one process sends to another and gets from it, in bytes. */
struct message {
    size_t send_offset, send_size, receive_offset, receive_size;
};

/* What carries the messages. */
struct transport {
    /* The least of all processes' numbers. Unless `patient`, it gives up after a while, with -1. */
    int (*least)(struct team *team, int number, bool patient);
    /* By the team's messages. One to itself may be in its place already. */
    void (*exchange)(struct team *team, const void *from, void *to);
};

struct team {
    int rank, size;
    int neighbours; /* on this machine, itself included */
    bool failed;    /* all know of a failure, and are on their way to the top */
    bool broken;    /* the others did not answer */
    const struct transport *transport;
    const struct solvers *solvers;
    struct message *messages; /* for each process */
    size_t (*ranges)[4];      /* likewise */
};

/* Allocates the last two. */
pum_status team_prepare(struct team *team, pum_error *error);
void team_release(struct team *team);

/* Gives all the status and message of the first that has failed. The second is for a failure amid
 * another library's messages, where the others may never come. */
pum_status team_agree(struct team *team, pum_status status, pum_error *error);
pum_status team_agree_soon(struct team *team, pum_status status, pum_error *error);

/* In place, and to the same last bit on all. */
enum reduction { TEAM_SUM, TEAM_MAX };
pum_status team_reduce(struct team *team, enum reduction how, size_t count, double *values,
                       pum_error *error);

/* Part of an array that is spread over the team. */
struct segment {
    size_t first, count;
    void *items;
};

/* Each has a stretch of the array, and gets any that it wants. */
pum_status team_share(struct team *team, size_t item_size, struct segment have, struct segment want,
                      pum_error *error);

/* Gets single numbers of such an array, at rising indices. */
pum_status team_fetch(struct team *team, struct segment have, size_t count, const int64_t *indices,
                      double *values, pum_error *error);

#endif
