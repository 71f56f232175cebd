#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_format(pum_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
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
