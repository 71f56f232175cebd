/* libFuzzer's way into the parser that PUMICE_PARSER names. */
#include "fuzz/parsers.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t size)
{
    const char *parser = getenv("PUMICE_PARSER");
    pum_error error;
    const pum_status status = parse_bytes(parser != NULL ? parser : "ini", data, size, &error);
    if (status != PUM_OK && (status != PUM_ERROR_INPUT || strncmp(error.message, "input:", 6) != 0))
        abort();
    return 0;
}
