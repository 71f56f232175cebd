#include "base/team.h"

#include "base/memory.h"
#include "base/numbers.h"

pum_status team_prepare(struct team *team, pum_error *error)
{
    PUM_TRY(PUM_ALLOCATE(team->messages, team->size, error));
    return PUM_ALLOCATE(team->ranges, team->size, error);
}

void team_release(struct team *team)
{
    free(team->messages);
    free(team->ranges);
}

static pum_status agree(struct team *team, pum_status status, bool patient, pum_error *error)
{
    if (team == NULL || team->failed)
        return status;
    const int first =
        team->transport->least(team, status != PUM_OK ? team->rank : team->size, patient);
    team->broken = first < 0;
    team->failed = first < team->size;
    if (team->broken || !team->failed)
        return status;

    struct {
        pum_status status;
        pum_error error;
    } word = {status, {""}};
    if (team->rank == first)
        word.error = *error;
    for (int rank = 0; rank < team->size; rank++)
        team->messages[rank] = (struct message){0, (team->rank == first) * sizeof word, 0,
                                                (rank == first) * sizeof word};
    team->transport->exchange(team, &word, &word);
    *error = word.error;
    return word.status;
}

pum_status team_agree(struct team *team, pum_status status, pum_error *error)
{
    return agree(team, status, true, error);
}

pum_status team_agree_soon(struct team *team, pum_status status, pum_error *error)
{
    return agree(team, status, status == PUM_OK, error);
}

/* `all` gets each process's item in turn. */
static void gather(struct team *team, size_t size, const void *own, void *all)
{
    for (int rank = 0; rank < team->size; rank++)
        team->messages[rank] = (struct message){0, size, (size_t)rank * size, size};
    team->transport->exchange(team, own, all);
}

pum_status team_reduce(struct team *team, enum reduction how, size_t count, double *values,
                       pum_error *error)
{
    if (team == NULL)
        return PUM_OK;
    SCOPED double *all = NULL;
    PUM_TRY(team_agree(team, PUM_ALLOCATE(all, count * (size_t)team->size, error), error));
    gather(team, count * sizeof *all, values, all);
    for (size_t k = 0; k < count * (size_t)team->size; k++) {
        double *own = &values[k % count];
        *own = k < count ? all[k] : (how == TEAM_SUM ? *own + all[k] : real_max(*own, all[k]));
    }
    return PUM_OK;
}

/* Of two ranges, each as its first item and count. Sets where it starts within the first. */
static size_t overlap(const size_t own[2], const size_t other[2], size_t *offset)
{
    const size_t first = own[0] > other[0] ? own[0] : other[0];
    const size_t end =
        own[0] + own[1] < other[0] + other[1] ? own[0] + own[1] : other[0] + other[1];
    *offset = end > first ? first - own[0] : 0;
    return end > first ? end - first : 0;
}

pum_status team_share(struct team *team, size_t item_size, struct segment have, struct segment want,
                      pum_error *error)
{
    const size_t own[4] = {have.first * item_size, have.count * item_size, want.first * item_size,
                           want.count * item_size};
    PUM_TRY(team_agree(team, PUM_OK, error));
    gather(team, sizeof own, own, team->ranges);
    for (int rank = 0; rank < team->size; rank++) {
        struct message *message = &team->messages[rank];
        message->send_size = overlap(own, team->ranges[rank] + 2, &message->send_offset);
        message->receive_size = overlap(own + 2, team->ranges[rank], &message->receive_offset);
    }
    team->transport->exchange(team, have.items, want.items);
    return PUM_OK;
}

/* The columns of `ranges` while numbers are fetched. */
enum { FIRST, COUNT, ASKED_OF_IT, ASKED_BY_IT };

/* Returns how many the others ask for. */
static size_t count_questions(struct team *team, struct segment have, size_t count,
                              const int64_t *indices)
{
    gather(team, sizeof *team->ranges, (const size_t[4]){have.first, have.count}, team->ranges);
    size_t at = 0, total = 0;
    for (size_t rank = 0; rank < (size_t)team->size; rank++) {
        size_t *range = team->ranges[rank];
        for (; at < count && (size_t)indices[at] < range[FIRST] + range[COUNT]; at++)
            range[ASKED_OF_IT]++;
        team->messages[rank] = (struct message){(4 * rank + ASKED_OF_IT) * sizeof at, sizeof at,
                                                (4 * rank + ASKED_BY_IT) * sizeof at, sizeof at};
    }
    team->transport->exchange(team, team->ranges, team->ranges);
    for (int rank = 0; rank < team->size; rank++)
        total += team->ranges[rank][ASKED_BY_IT];
    return total;
}

/* Questions and answers are both 8 bytes long. */
static void pass(struct team *team, int sent, const void *from, int received, void *to)
{
    struct message message = {0};
    for (int rank = 0; rank < team->size; rank++) {
        message = (struct message){
            message.send_offset + message.send_size, 8 * team->ranges[rank][sent],
            message.receive_offset + message.receive_size, 8 * team->ranges[rank][received]};
        team->messages[rank] = message;
    }
    team->transport->exchange(team, from, to);
}

pum_status team_fetch(struct team *team, struct segment have, size_t count, const int64_t *indices,
                      double *values, pum_error *error)
{
    PUM_TRY(team_agree(team, PUM_OK, error));
    const size_t asked = count_questions(team, have, count, indices);
    SCOPED union {
        int64_t index;
        double value;
    } *slots = NULL;
    PUM_TRY(team_agree(team, PUM_ALLOCATE(slots, asked, error), error));
    pass(team, ASKED_OF_IT, indices, ASKED_BY_IT, slots);
    for (size_t k = 0; k < asked; k++)
        slots[k].value = ((const double *)have.items)[(size_t)slots[k].index - have.first];
    pass(team, ASKED_BY_IT, slots, ASKED_OF_IT, values);
    return PUM_OK;
}
