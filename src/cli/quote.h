/* Users' text and numbers, in JSON and XML. Bytes that are not UTF-8 are taken as Latin-1. */
#ifndef PUMICE_CLI_QUOTE_H
#define PUMICE_CLI_QUOTE_H

#include <stdio.h>

/* With its quotes, after `before`. */
void quote_json(FILE *out, const char *before, const char *text);

/* For an element's text or an attribute's value. Characters that XML cannot hold become U+FFFD. */
void quote_xml(FILE *out, const char *text);

/* The fewest digits, from 15, that read back as the same number; null if it is not finite. It too
 * comes after `before`. */
void quote_number(FILE *out, const char *before, double value);

#endif
