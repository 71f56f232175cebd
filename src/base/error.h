/* A failure is a status, passed up by PUM_TRY, and a message written where it happened. */
#ifndef PUMICE_BASE_ERROR_H
#define PUMICE_BASE_ERROR_H

#include <pumice/pumice.h>

enum { MESSAGE_SIZE = 2048 };

typedef struct pum_error {
    char message[MESSAGE_SIZE];
} pum_error;

void error_format(pum_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Turns the message into "place: message" if `status` is a failure. Returns `status`. */
pum_status error_locate(pum_error *error, pum_status status, const char *place);
pum_status error_locate_line(pum_error *error, pum_status status, const char *path, int line);

#define PUM_FAIL(error, status, ...) (error_format(error, __VA_ARGS__), status)
#define PUM_BAD_INPUT(error, ...) PUM_FAIL(error, PUM_ERROR_INPUT, __VA_ARGS__)

#define PUM_TRY(call)                                                                              \
    do {                                                                                           \
        const pum_status tried = (call);                                                           \
        if (tried != PUM_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

#endif
