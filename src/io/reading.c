#include "io/reading.h"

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

int reading_count(const struct reading *reading, enum section section, const char *key)
{
    int count = 0;
    for (const struct setting *setting = reading_find(reading, section, key); setting != NULL;
         setting = reading_again(reading, setting))
        count++;
    return count;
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
            return SETTING_REFUSE(setting, reading->error, "%s", why);
    }
    return PUM_OK;
}
