#include "base/notes.h"

#include "base/print.h"

#include <string.h>

void notes_add(struct notes *notes, const char *format, ...)
{
    if (notes->count == MAX_NOTES)
        return;
    va_list arguments;
    va_start(arguments, format);
    print_list(notes->text[notes->count], NOTE_SIZE, format, arguments);
    va_end(arguments);
    int first = 0;
    while (strcmp(notes->text[first], notes->text[notes->count]) != 0)
        first++;
    notes->count += first == notes->count;
}
