#include "base/print.h"

#include <locale.h>
#include <stdio.h>

/* uselocale changes this thread alone; and given no locale, nothing. */
size_t print_list(char *text, size_t size, const char *format, va_list arguments)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), host = uselocale(plain);
    const int length = vsnprintf(text, size, format, arguments);
    uselocale(host);
    if (plain != (locale_t)0)
        freelocale(plain);
    return length > 0 ? (size_t)length : 0;
}

size_t print_into(char *text, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = print_list(text, size, format, arguments);
    va_end(arguments);
    return length;
}
