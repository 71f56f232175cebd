#include "symbolic/listing.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/print.h"

/* An expression longer than this gets a name, so that lines stay readable. Fortran's may have 132
 * characters. The sizes hold a comparison of two such expressions, and a choice on that. */
enum { LONGEST_OPERAND = 48, LONGEST_LINE = 100, OPERAND_SIZE = 128, EXPRESSION_SIZE = 320 };

struct written {
    int uses;
    enum binding binding;
    char text[OPERAND_SIZE];
};

struct listing {
    const struct term_graph *graph;
    enum language language;
    struct written *nodes;
    struct growing_text declarations, functions, body;
    int temporaries;
};

/* Puts the words for $1, $2 and $3, and the number for $n and $i. */
static void expand(const struct listing *listing, const char *pattern, const char *const words[3],
                   double number, char *out, size_t size)
{
    size_t length = 0;
    for (const char *c = pattern; *c != '\0'; c++) {
        char own[NUMBER_SIZE] = {*c};
        const char *part = own;
        c += *c == '$';
        if (own[0] == '$' && *c == 'n')
            language_number(listing->language, number, own);
        else if (own[0] == '$' && *c == 'i')
            print_into(own, sizeof own, "%.0f", number);
        else if (own[0] == '$')
            part = words[*c - '1'];
        const size_t taken = strnlen(part, size - 1 - length);
        memcpy(out + length, part, taken);
        length += taken;
    }
    out[length] = '\0';
}

/* Adds whole lines. Where the language asks for it, a long one is continued after an operator. */
static void add_lines(const struct listing *listing, struct growing_text *text, const char *pattern,
                      const char *const words[3])
{
    const char *continuation = DIALECTS[listing->language].continuation;
    char lines[2 * EXPRESSION_SIZE];
    expand(listing, pattern, words, 0, lines, sizeof lines);
    for (const char *rest = lines; *rest != '\0';) {
        int length = (int)strcspn(rest, "\n") + 1;
        const bool long_line = continuation != NULL && length > LONGEST_LINE;
        length = long_line ? LONGEST_LINE : length;
        while (long_line && strchr(" (", rest[length - 1]) == NULL && length > 1)
            length--;
        text_append(text, "%.*s%s", length, rest, long_line ? continuation : "");
        rest += length;
    }
}

/* The operands of a truth value count as often as it does, since it never gets a name. */
static void count_uses(const struct listing *listing, const struct listed_function *function)
{
    const struct term_graph *graph = listing->graph;
    struct written *written = memset(listing->nodes, 0, (size_t)graph->count * sizeof *written);
    for (int k = 0; k < function->count; k++)
        written[function->results[k]].uses++;
    for (int v = graph->count - 1; v >= 0; v--) {
        const struct term_node *node = &graph->nodes[v];
        for (int k = 0; k < 3 && written[v].uses > 0 && node->operands[k] != NONE; k++)
            written[node->operands[k]].uses += term_is_truth(node->kind)
                                                   ? written[v].uses
                                                   : 1 + (node->kind == TERM_CHAIN && k == 1);
    }
}

static void write_node(struct listing *listing, int v)
{
    const struct dialect *dialect = &DIALECTS[listing->language];
    const struct term_node *node = &listing->graph->nodes[v];
    const struct spelling spelling = language_spell(listing->language, node);
    struct written *own = &listing->nodes[v];
    char operands[3][OPERAND_SIZE + 2] = {""}, expression[EXPRESSION_SIZE], number[NUMBER_SIZE];
    for (int k = 0; k < 3 && node->operands[k] != NONE; k++) {
        const struct written *operand = &listing->nodes[node->operands[k]];
        const bool bare = k == 2 || operand->binding >= spelling.operands[k];
        print_into(operands[k], sizeof operands[k], "%s%s%s", bare ? "" : "(", operand->text,
                   bare ? "" : ")");
    }
    expand(listing, spelling.text, (const char *[]){operands[0], operands[1], operands[2]},
           node->number, expression, sizeof expression);
    if (spelling.declaration != NULL && listing->declarations.start != NULL &&
        strstr(listing->declarations.start, spelling.declaration) == NULL)
        text_append(&listing->declarations, "%s", spelling.declaration);
    own->binding = spelling.binding;
    if (node->operands[0] == NONE || term_is_truth(node->kind) ||
        (own->uses == 1 && strlen(expression) <= LONGEST_OPERAND)) {
        print_into(own->text, sizeof own->text, "%s", expression);
        return;
    }
    own->binding = BINDS_ATOM;
    print_into(number, sizeof number, "%d", ++listing->temporaries);
    expand(listing, dialect->temporary, (const char *[]){number, "", ""}, 0, own->text,
           sizeof own->text);
    add_lines(listing, &listing->body, dialect->assignment,
              (const char *[]){own->text, expression, ""});
}

static void write_function(struct listing *listing, const struct listed_function *function)
{
    const struct dialect *dialect = &DIALECTS[listing->language];
    const bool scalar = function->count == 1;
    listing->body.length = 0;
    listing->temporaries = 0;
    count_uses(listing, function);
    for (int v = 0; v < listing->graph->count; v++)
        if (listing->nodes[v].uses > 0)
            write_node(listing, v);
    const char *results[3];
    for (int k = 0; k < 3; k++)
        results[k] = listing->nodes[function->results[scalar ? 0 : k]].text;
    add_lines(listing, &listing->body, scalar ? dialect->scalar_result : dialect->gradient_result,
              results);

    char count[NUMBER_SIZE];
    print_into(count, sizeof count, "%d", listing->temporaries);
    add_lines(listing, &listing->functions, scalar ? dialect->scalar_head : dialect->gradient_head,
              (const char *[]){function->name, count, ""});
    listing->functions.failed |= listing->body.failed;
    text_append(&listing->functions, "%s", listing->body.failed ? "" : listing->body.start);
}

pum_status listing_write(const struct term_graph *graph, enum language language, int dimension,
                         int count, const struct listed_function *functions, char **code,
                         pum_error *error)
{
    const struct dialect *dialect = &DIALECTS[language];
    PUM_SCRATCH(struct written, nodes, graph->count, error);
    struct listing listing = {.graph = graph, .language = language, .nodes = nodes};
    struct growing_text *whole = &listing.declarations;
    add_lines(&listing, whole, dialect->top,
              (const char *[]){(char[]){(char)('0' + dimension), '\0'}, "", ""});
    for (int k = 0; k < count; k++)
        write_function(&listing, &functions[k]);
    whole->failed |= listing.functions.failed;
    text_append(whole, "%s%s%s", dialect->after_declarations,
                whole->failed ? "" : listing.functions.start, dialect->bottom);
    free(listing.functions.start);
    free(listing.body.start);
    return text_finish(whole, code, error);
}
