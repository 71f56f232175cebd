#include "base/error.h"

#include "base/print.h"

void error_format(pum_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)print_list(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

pum_status error_locate(pum_error *error, pum_status status, const char *place)
{
    if (status != PUM_OK) {
        const pum_error cause = *error;
        error_format(error, "%s: %s", place, cause.message);
    }
    return status;
}

pum_status error_locate_line(pum_error *error, pum_status status, const char *path, int line)
{
    char place[MESSAGE_SIZE];
    (void)print_into(place, sizeof place, "%s:%d", path, line);
    return error_locate(error, status, place);
}
