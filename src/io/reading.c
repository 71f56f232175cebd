#include "io/reading.h"

#include "base/print.h"

void reading_complain(const struct reading *reading, const struct setting *setting,
                      const char *format, ...)
{
    char cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)print_list(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_format(reading->error, "%s: '%s' %s", setting->place, setting->key, cause);
}

const struct setting *reading_find(const struct reading *reading, enum section section,
                                   const char *key)
{
    return settings_next(reading->settings, (struct address){section, span_of(""), span_of(key)},
                         NULL);
}

const struct setting *reading_again(const struct reading *reading, const struct setting *setting)
{
    return settings_next(
        reading->settings,
        (struct address){setting->section, span_of(setting->name), span_of(setting->key)}, setting);
}

pum_status reading_count(const struct reading *reading, const struct setting *first, int most,
                         int *count)
{
    *count = 0;
    for (const struct setting *next = first; next != NULL; next = reading_again(reading, next))
        ++*count;
    return *count <= most ? PUM_OK : REFUSE(reading, first, "is given more than %d times", most);
}

const char *reading_place(const struct reading *reading, enum section section)
{
    const struct setting *heading = reading_find(reading, section, "");
    if (heading != NULL)
        return heading->place;
    return reading->settings->top != NULL ? reading->settings->top : "problem";
}

pum_status reading_forbid(const struct reading *reading, enum section section,
                          const char *const *keys, const char *why)
{
    for (; *keys != NULL; keys++) {
        const struct setting *setting = reading_find(reading, section, *keys);
        if (setting != NULL)
            return REFUSE(reading, setting, "%s", why);
    }
    return PUM_OK;
}

const struct setting *reading_find_in(const struct reading *reading, const struct setting *first,
                                      const char *key)
{
    return settings_next(reading->settings,
                         (struct address){first->section, span_of(first->name), span_of(key)},
                         NULL);
}

pum_status reading_each_named(const struct reading *reading, enum section section,
                              section_reader read, void *context)
{
    const char *names[MAX_NAMED_SECTIONS];
    int count = 0;
    for (int k = 0; k < reading->settings->count; k++) {
        const struct setting *setting = &reading->settings->items[k];
        bool seen = setting->section != section;
        for (int n = count - 1; n >= 0 && !seen; n--)
            seen = span_equals(span_of(setting->name), names[n]);
        if (seen)
            continue;
        if (count == MAX_NAMED_SECTIONS)
            return PUM_BAD_INPUT(reading->error, "%s: there are more than %d sections of this kind",
                                 setting->place, MAX_NAMED_SECTIONS);
        names[count++] = setting->name;
        PUM_TRY(read(reading, setting, context));
    }
    return PUM_OK;
}
