#include "quote.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The next character, which `text` moves past. */
static unsigned decode(const char **text)
{
    static const unsigned least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)*text;
    const int more = (bytes[0] >= 0xc0) + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    unsigned code = bytes[0] & (0x7fU >> more);
    int taken = 0;
    while (taken < more && (bytes[taken + 1] & 0xc0) == 0x80)
        code = code << 6 | (bytes[++taken] & 0x3fU);
    const int valid = more > 0 && taken == more && code >= least[more] && code <= 0x10ffff &&
                      (code < 0xd800 || code >= 0xe000) && bytes[0] < 0xf8;
    *text += valid ? more + 1 : 1;
    return valid ? code : bytes[0];
}

void quote_json(FILE *out, const char *before, const char *text)
{
    fprintf(out, "%s\"", before);
    while (*text != '\0') {
        const char *begin = text;
        const unsigned code = decode(&text);
        if (code == '"' || code == '\\')
            fputc('\\', out);
        if (code < ' ' || (code > '~' && text == begin + 1))
            fprintf(out, "\\u%04x", code);
        else
            fwrite(begin, 1, (size_t)(text - begin), out);
    }
    fputc('"', out);
}

void quote_xml(FILE *out, const char *text)
{
    static const char special[] = "&<>\"", *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
    while (*text != '\0') {
        const char *begin = text, *found = strchr(special, *text);
        const unsigned code = decode(&text);
        if (found != NULL)
            fputs(entities[found - special], out);
        else if ((code < ' ' && strchr("\t\n\r", *begin) == NULL) || code == 0xfffe ||
                 code == 0xffff)
            fputs("&#xfffd;", out);
        else if (code < ' ' || (code > '~' && text == begin + 1))
            fprintf(out, "&#x%x;", code);
        else
            fwrite(begin, 1, (size_t)(text - begin), out);
    }
}

/* cJSON's numbers can come back one unit in the last place away. */
void quote_number(FILE *out, const char *before, double value)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    fprintf(out, "%s%s", before, isfinite(value) ? text : "null");
}
