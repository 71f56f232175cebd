#include "io/settings.h"

#include "base/memory.h"
#include "io/textfile.h"

static void setting_destroy(struct setting *setting)
{
    free(setting->name);
    free(setting->key);
    free(setting->value);
    free(setting->place);
}

void settings_destroy(struct settings *settings)
{
    for (int k = 0; k < settings->count; k++)
        setting_destroy(&settings->items[k]);
    free(settings->items);
    free(settings->top);
    *settings = (struct settings){0};
}

static bool is_at(const struct setting *setting, struct address address)
{
    return setting->section == address.section && span_equals(address.key, setting->key) &&
           span_equals(address.name, setting->name);
}

const struct setting *settings_next(const struct settings *settings, struct address address,
                                    const struct setting *after)
{
    for (ptrdiff_t k = after == NULL ? 0 : after - settings->items + 1; k < settings->count; k++)
        if (is_at(&settings->items[k], address))
            return &settings->items[k];
    return NULL;
}

static pum_status fill(struct setting *setting, struct address address, struct span value,
                       const char *place, pum_error *error)
{
    PUM_TRY(span_copy(address.name, &setting->name, error));
    PUM_TRY(span_copy(address.key, &setting->key, error));
    PUM_TRY(span_copy(span_of(place), &setting->place, error));
    return span_copy(value, &setting->value, error);
}

pum_status settings_append(struct settings *settings, struct address address, struct span value,
                           const char *place, bool from_file, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(settings->items, settings->capacity, settings->count + 1, error));
    struct setting *setting = &settings->items[settings->count];
    *setting = (struct setting){.section = address.section, .from_file = from_file};
    const pum_status status = fill(setting, address, value, place, error);
    if (status == PUM_OK)
        settings->count++;
    else
        setting_destroy(setting);
    return status;
}

static void remove_at(struct settings *settings, struct address address, bool only_from_file)
{
    int kept = 0;
    for (int k = 0; k < settings->count; k++) {
        struct setting *setting = &settings->items[k];
        if (is_at(setting, address) && (setting->from_file || !only_from_file))
            setting_destroy(setting);
        else
            settings->items[kept++] = *setting;
    }
    settings->count = kept;
}

static pum_status parse_path(const char *path, struct address *address, pum_error *error)
{
    const char *dot = strrchr(path, '.');
    if (dot == NULL)
        return PUM_BAD_INPUT(error, "write SECTION.KEY, as in method.degree");
    address->key = span_trim(span_of(dot + 1));
    PUM_TRY(section_parse((struct span){path, (size_t)(dot - path)}, &address->section,
                          &address->name, error));
    return key_check(address->section, address->key, error);
}

pum_status settings_set(struct settings *settings, const char *path, const char *value,
                        pum_error *error)
{
    struct address address = {0};
    PUM_TRY(error_locate(error, parse_path(path, &address, error), path));
    const struct span text = span_trim(span_of(value));
    const int before = settings->count;
    if (text.length == 0) {
        remove_at(settings, address, false);
        return PUM_OK;
    }
    const bool repeats = key_repeats(address.section, address.key);
    const struct setting *old = repeats ? NULL : settings_next(settings, address, NULL);
    const ptrdiff_t position = old == NULL ? before : old - settings->items;
    PUM_TRY(settings_append(settings, address, text, path, false, error));
    text_make_plain(settings->items[before].value);
    /* It takes the old one's position, since a constant may be used by those below it. */
    const struct setting fresh = settings->items[before];
    settings->items[before] = settings->items[position];
    settings->items[position] = fresh;
    if (old != NULL)
        setting_destroy(&settings->items[--settings->count]);
    else
        remove_at(settings, address, true);
    return PUM_OK;
}

pum_status settings_set_callback(struct settings *settings, const char *path,
                                 struct callback callback, pum_error *error)
{
    struct address address = {0};
    PUM_TRY(error_locate(error, parse_path(path, &address, error), path));
    const enum key_kind kind = key_kind(address.section, address.key);
    if (kind == KEY_PLAIN)
        return PUM_BAD_INPUT(
            error, "%s: this key is no function of position, and takes no callback", path);
    if (kind == KEY_DIFFERENTIABLE && callback.differentiable == NULL)
        return PUM_BAD_INPUT(
            error, "%s: this function needs derivatives; use pum_problem_set_differentiable", path);
    PUM_TRY(settings_set(settings, path, "callback", error));
    settings->items[settings_next(settings, address, NULL) - settings->items].callback = callback;
    return PUM_OK;
}

bool settings_have_callback(const struct settings *settings)
{
    for (int k = 0; k < settings->count; k++)
        if (callback_is_given(&settings->items[k].callback))
            return true;
    return false;
}

pum_status settings_merge(struct settings *settings, struct settings *newer, pum_error *error)
{
    PUM_TRY(
        PUM_RESERVE(settings->items, settings->capacity, settings->count + newer->count, error));
    for (int k = 0; k < newer->count; k++) {
        const struct setting *setting = &newer->items[k];
        remove_at(settings,
                  (struct address){setting->section, span_of(setting->name), span_of(setting->key)},
                  false);
    }
    for (int k = 0; k < newer->count; k++)
        settings->items[settings->count++] = newer->items[k];
    newer->count = 0;
    free(settings->top);
    settings->top = newer->top;
    newer->top = NULL;
    return PUM_OK;
}
