/* A quick, seeded part of what tests/fuzz/run does at length. */
#include "fuzz/parsers.h"
#include "support/host.h"

#include <dirent.h>

static size_t mutate(char *bytes, size_t size, uint64_t *seed)
{
    static const char likely[] = "0123456789-.,;e \n\"$[]=()^*#\xff";
    const size_t at = (size_t)random_below(seed, (int)size),
                 from = (size_t)random_below(seed, (int)size);
    const size_t length =
        (size_t)random_below(seed, int_min(30, (int)(size - (at > from ? at : from))));
    switch (random_below(seed, 8)) {
    case 0:
        return at + 1;
    case 1:
        memmove(bytes + at, bytes + at + length, size - at - length);
        return size - length;
    case 2:
        memmove(bytes + at, bytes + from, length);
        return size;
    default:
        bytes[at] = likely[random_below(seed, sizeof likely)];
        return size;
    }
}

Test(parsers, read_or_refuse_whatever_a_good_file_is_damaged_into)
{
    DIR *directory = opendir(SOURCE_DIR "/tests/fuzz/seeds");
    int outcomes[2] = {0};
    CHECK(directory != NULL);
    for (const struct dirent *entry; (entry = readdir(directory)) != NULL;) {
        const char *parser = strrchr(entry->d_name, '.') + 1;
        if (entry->d_name[0] == '.')
            continue;
        size_t whole = 0;
        const char *good =
            contents_of(text(SOURCE_DIR "/tests/fuzz/seeds/%s", entry->d_name), &whole);
        char *bytes = scratch(whole, 1);
        CHECK_OK(parse_bytes(parser, good, whole, &error));
        for (uint64_t trial = 0; trial < 500; trial++) {
            uint64_t seed = trial;
            size_t size = whole;
            memcpy(bytes, good, whole);
            for (uint64_t k = 0; k <= trial % 3; k++)
                size = mutate(bytes, size, &seed);
            const pum_status status = parse_bytes(parser, bytes, size, &error);
            CHECK_THAT(status == PUM_OK ||
                           (status == PUM_ERROR_INPUT && strncmp(error.message, "input:", 6) == 0),
                       "%s, trial %d: %s", entry->d_name, (int)trial, error.message);
            outcomes[status == PUM_OK]++;
        }
    }
    CHECK(closedir(directory) == 0 && outcomes[0] > 1000 && outcomes[1] > 500);
}
