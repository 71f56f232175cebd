#include "io/settings.h"

#include "base/memory.h"
#include "base/print.h"
#include "formats/textfile.h"

#include <unistd.h>

enum { MAX_SETTINGS = 200000 };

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
    free(settings->slots);
    raw_mesh_destroy(&settings->raw_mesh);
    *settings = (struct settings){0};
}

static bool is_at(const struct setting *setting, struct address address)
{
    return setting->section == address.section && span_equals(address.key, setting->key) &&
           span_equals(address.name, setting->name);
}

static struct address address_of(const struct setting *setting)
{
    return (struct address){setting->section, span_of(setting->name), span_of(setting->key)};
}

/* The address's slot, or the empty one where it belongs. */
static int *slot_of(const struct settings *settings, struct address address)
{
    size_t at =
        span_hash(address.key, span_hash(address.name, address.section)) % settings->slot_count;
    while (settings->slots[at] != 0 && !is_at(&settings->items[settings->slots[at] - 1], address))
        at = (at + 1) % settings->slot_count;
    return &settings->slots[at];
}

static void enter(struct settings *settings, int k)
{
    struct setting *items = settings->items;
    int *slot = slot_of(settings, address_of(&items[k]));
    items[k].next = 0;
    if (*slot == 0)
        *slot = k + 1;
    else
        items[items[*slot - 1].last].next = k;
    items[*slot - 1].last = k;
}

static void enter_all(struct settings *settings)
{
    memset(settings->slots, 0, settings->slot_count * sizeof *settings->slots);
    for (int k = 0; k < settings->count; k++)
        enter(settings, k);
}

static pum_status make_room(struct settings *settings, int more, pum_error *error)
{
    const int count = settings->count + more;
    if (count > MAX_SETTINGS)
        return PUM_BAD_INPUT(error, "there are more than %d keys", MAX_SETTINGS);
    PUM_TRY(PUM_RESERVE(settings->items, settings->capacity, count, error));
    if (2 * (size_t)count < settings->slot_count)
        return PUM_OK;
    PUM_TRY(PUM_RESERVE(settings->slots, settings->slot_count, 4 * count + 64, error));
    enter_all(settings);
    return PUM_OK;
}

const struct setting *settings_next(const struct settings *settings, struct address address,
                                    const struct setting *after)
{
    if (after != NULL)
        return after->next > 0 ? &settings->items[after->next] : NULL;
    const int slot = settings->count > 0 ? *slot_of(settings, address) : 0;
    return slot > 0 ? &settings->items[slot - 1] : NULL;
}

/* Drops the quotes around a value, and a full stop after a keyword. */
static void tidy_value(char *text, bool verbatim)
{
    text_make_plain(text);
    if (!verbatim)
        text_make_ascii(text);
    struct span value = span_trim(span_of(text));
    if (value.length > 2 && strchr("\"'", value.start[0]) != NULL &&
        memchr(value.start + 1, value.start[0], value.length - 1) == value.start + value.length - 1)
        value = (struct span){value.start + 1, value.length - 2};
    value = verbatim ? value : span_trim(value);
    size_t letters = 0;
    while (letters < value.length &&
           (is_name_start(value.start[letters]) || value.start[letters] == '-'))
        letters++;
    value.length -=
        !verbatim && letters > 1 && letters + 1 == value.length && value.start[letters] == '.';
    memmove(text, value.start, value.length);
    text[value.length] = '\0';
}

static pum_status fill(struct setting *setting, struct address address, struct span value,
                       const char *place, pum_error *error)
{
    PUM_TRY(span_copy(address.name, &setting->name, error));
    PUM_TRY(span_copy(address.key, &setting->key, error));
    PUM_TRY(span_copy(span_of(place), &setting->place, error));
    PUM_TRY(span_copy(value, &setting->value, error));
    tidy_value(setting->value, key_is_verbatim(address.section, address.key));
    return PUM_OK;
}

pum_status settings_append(struct settings *settings, struct address address, struct span value,
                           const char *place, bool from_file, pum_error *error)
{
    PUM_TRY(make_room(settings, 1, error));
    struct setting *setting = &settings->items[settings->count];
    *setting = (struct setting){.section = address.section, .from_file = from_file};
    const pum_status status = fill(setting, address, value, place, error);
    if (status == PUM_OK)
        enter(settings, settings->count++);
    else
        setting_destroy(setting);
    return status;
}

static void remove_at(struct settings *settings, struct address address, bool only_from_file)
{
    const struct setting *first = settings_next(settings, address, NULL);
    if (first == NULL || (only_from_file && !first->from_file))
        return;
    int kept = 0;
    for (int k = 0; k < settings->count; k++) {
        struct setting *setting = &settings->items[k];
        if (is_at(setting, address) && (setting->from_file || !only_from_file))
            setting_destroy(setting);
        else
            settings->items[kept++] = *setting;
    }
    settings->count = kept;
    enter_all(settings);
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
    if (old == NULL) {
        remove_at(settings, address, true);
        return PUM_OK;
    }
    /* It takes the old one's position, since a constant may be used by those below it. */
    setting_destroy(&settings->items[position]);
    settings->items[position] = settings->items[--settings->count];
    settings->items[position].last = (int)position;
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
    PUM_TRY(make_room(settings, newer->count, error));
    const int before = settings->count;
    settings->count = 0;
    for (int k = 0; k < before; k++)
        if (settings_next(newer, address_of(&settings->items[k]), NULL) != NULL)
            setting_destroy(&settings->items[k]);
        else
            settings->items[settings->count++] = settings->items[k];
    for (int k = 0; k < newer->count; k++)
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): there is room */
        settings->items[settings->count++] = newer->items[k];
    newer->count = 0;
    enter_all(settings);
    free(settings->top);
    settings->top = newer->top;
    newer->top = NULL;
    return PUM_OK;
}

pum_status settings_path(const struct settings *settings, const struct setting *setting,
                         char **path, pum_error *error)
{
    const struct span name = span_of(setting->value);
    PUM_TRY(span_copy(name, path, error));
    const char *file = setting->from_file ? setting->place : settings->top;
    const char *slash = file != NULL ? strrchr(file, '/') : NULL;
    if (slash == NULL || name.start[0] == '/' || (!setting->from_file && access(*path, F_OK) == 0))
        return PUM_OK;
    free(*path);
    return text_format(path, error, "%.*s/%.*s", (int)(slash - file), file, (int)name.length,
                       name.start);
}

static bool starts_section(const struct settings *settings, int k)
{
    const struct setting *own = &settings->items[k];
    return k == 0 || own->section != own[-1].section ||
           !span_equals(span_of(own->name), own[-1].name);
}

/* Returns the length. */
static size_t print_settings(const struct settings *settings, char *text, size_t size)
{
    size_t length = 0;
    for (int k = 0; k < settings->count; k++) {
        const struct setting *own = &settings->items[k];
        if (starts_section(settings, k))
            length += print_into(
                text != NULL ? text + length : NULL, text != NULL ? size - length : 0, "[%s%s%s]\n",
                section_name(own->section), own->name[0] != '\0' ? "." : "", own->name);
        if (own->key[0] != '\0')
            length +=
                print_into(text != NULL ? text + length : NULL, text != NULL ? size - length : 0,
                           "%s = %s\n", own->key, own->value);
    }
    return length;
}

pum_status settings_text(const struct settings *settings, char **text, pum_error *error)
{
    const size_t size = print_settings(settings, NULL, 0) + 1;
    PUM_TRY(PUM_ALLOCATE(*text, size, error));
    (void)print_settings(settings, *text, size);
    return PUM_OK;
}
