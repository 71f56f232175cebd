/* printf with a decimal point, whatever the host's locale. */
#ifndef PUMICE_BASE_PRINT_H
#define PUMICE_BASE_PRINT_H

#include <stdarg.h>
#include <stddef.h>

/* As vsnprintf and snprintf. */
size_t print_list(char *text, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
size_t print_into(char *text, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
