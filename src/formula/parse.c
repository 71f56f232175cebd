/* Recursive descent over
 *
 *   comparison = sum [("<" | "<=" | ">" | ">=") sum]
 *   sum        = product {("+" | "-") product}
 *   product    = signed {("*" | "/") signed}
 *   signed     = ("+" | "-") signed | atom [("^" | "**") signed]
 *   atom       = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")" */
#include "formula/emit.h"

#include "base/numbers.h"

struct parser {
    struct span rest;
    const struct scope *scope;
    struct emitter emitter;
    int nesting;
    pum_error *error;
};

static const struct builtin {
    const char *name;
    struct instruction instruction;
} builtins[] = {
    {"x", {OP_X, 0}},         {"y", {OP_Y, 0}},        {"z", {OP_Z, 0}},
    {"r", {OP_R, 0}},         {"pi", {OP_NUMBER, PI}}, {"e", {OP_NUMBER, EULER_NUMBER}},
    {"sin", {OP_SIN, 0}},     {"cos", {OP_COS, 0}},    {"tan", {OP_TAN, 0}},
    {"asin", {OP_ASIN, 0}},   {"acos", {OP_ACOS, 0}},  {"atan", {OP_ATAN, 0}},
    {"sinh", {OP_SINH, 0}},   {"cosh", {OP_COSH, 0}},  {"tanh", {OP_TANH, 0}},
    {"exp", {OP_EXP, 0}},     {"log", {OP_LOG, 0}},    {"sqrt", {OP_SQRT, 0}},
    {"abs", {OP_ABS, 0}},     {"erf", {OP_ERF, 0}},    {"erfc", {OP_ERFC, 0}},
    {"atan2", {OP_ATAN2, 0}}, {"min", {OP_MIN, 0}},    {"max", {OP_MAX, 0}},
    {"if", {OP_IF, 0}},
};

static const struct builtin *find_builtin(struct span name)
{
    for (int i = 0; i < COUNT_OF(builtins); i++)
        if (span_equals(name, builtins[i].name))
            return &builtins[i];
    return NULL;
}

bool formula_reserves(struct span name)
{
    return find_builtin(name) != NULL;
}

static void advance(struct parser *parser, size_t length)
{
    parser->rest =
        span_trim((struct span){parser->rest.start + length, parser->rest.length - length});
}

static bool accept(struct parser *parser, const char *token)
{
    const size_t length = strlen(token);
    if (parser->rest.length < length || memcmp(parser->rest.start, token, length) != 0)
        return false;
    advance(parser, length);
    return true;
}

static pum_status expected(const struct parser *parser, const char *what)
{
    if (parser->rest.length == 0)
        return PUM_BAD_INPUT(parser->error, "expected %s at the end of the formula", what);
    return PUM_BAD_INPUT(parser->error, "expected %s before '%.*s'", what,
                         SPAN_ARGUMENTS(parser->rest));
}

static pum_status put(struct parser *parser, enum operation operation, double number)
{
    return emit(&parser->emitter, operation, number, parser->error);
}

static pum_status parse_comparison(struct parser *parser);

static pum_status parse_call(struct parser *parser, const struct builtin *function)
{
    const enum operation operation = function->instruction.operation;
    const int wanted = code_operands(operation);
    if (!accept(parser, "("))
        return PUM_BAD_INPUT(parser->error, "'%s' is a function; write %s(...)", function->name,
                             function->name);
    int given = 0;
    do {
        PUM_TRY(parse_comparison(parser));
        given++;
    } while (accept(parser, ","));
    if (!accept(parser, ")"))
        return expected(parser, "an operator or ')'");
    if (given != wanted)
        return PUM_BAD_INPUT(parser->error, "'%s' takes %d argument%s, not %d", function->name,
                             wanted, wanted == 1 ? "" : "s", given);
    return put(parser, operation, 0);
}

static pum_status parse_symbol(struct parser *parser, struct span name)
{
    const struct scope *scope = parser->scope;
    const struct formula *body = scope_find(scope, name);
    if (body != NULL)
        return emit_all(&parser->emitter, body->code, body->length, parser->error);
    struct suggestion nearest = {.word = name};
    for (int i = 0; i < scope->symbol_count; i++)
        suggestion_offer(&nearest, scope->symbols[i].name);
    for (int i = 0; i < COUNT_OF(builtins); i++)
        suggestion_offer(&nearest, builtins[i].name);
    if (nearest.best != NULL)
        return PUM_BAD_INPUT(parser->error, "unknown name '%.*s'; did you mean '%s'?",
                             SPAN_ARGUMENTS(name), nearest.best);
    return PUM_BAD_INPUT(parser->error,
                         "unknown name '%.*s'; define it in [constants], above any constant that "
                         "uses it",
                         SPAN_ARGUMENTS(name));
}

static pum_status parse_name(struct parser *parser, struct span name)
{
    advance(parser, name.length);
    const struct builtin *builtin = find_builtin(name);
    if (builtin == NULL)
        return parse_symbol(parser, name);
    const enum operation operation = builtin->instruction.operation;
    if (code_operands(operation) > 0)
        return parse_call(parser, builtin);
    if (operation >= OP_X && operation <= OP_Z && (int)operation - OP_X >= parser->scope->dimension)
        return PUM_BAD_INPUT(parser->error, "there is no coordinate '%s' in a %dD problem",
                             builtin->name, parser->scope->dimension);
    return put(parser, operation, builtin->instruction.number);
}

static pum_status parse_atom(struct parser *parser)
{
    if (accept(parser, "(")) {
        PUM_TRY(parse_comparison(parser));
        return accept(parser, ")") ? PUM_OK : expected(parser, "an operator or ')'");
    }
    double number = 0;
    struct span token = {parser->rest.start, span_read_number(parser->rest, &number)};
    if (token.length > 0) {
        if (isinf(number))
            return PUM_BAD_INPUT(parser->error, "the number '%.*s' is too large",
                                 SPAN_ARGUMENTS(token));
        advance(parser, token.length);
        return put(parser, OP_NUMBER, number);
    }
    token.length = span_name_length(parser->rest);
    return token.length > 0 ? parse_name(parser, token)
                            : expected(parser, "a number, a name or '('");
}

static pum_status parse_signed(struct parser *parser)
{
    if (++parser->nesting > MAX_FORMULA_DEPTH)
        return PUM_BAD_INPUT(parser->error, "the formula is nested more than %d deep",
                             MAX_FORMULA_DEPTH);
    if (accept(parser, "-")) {
        PUM_TRY(parse_signed(parser));
        PUM_TRY(put(parser, OP_SCALE, -1));
    } else if (accept(parser, "+")) {
        PUM_TRY(parse_signed(parser));
    } else {
        PUM_TRY(parse_atom(parser));
        if (accept(parser, "^") || accept(parser, "**")) {
            PUM_TRY(parse_signed(parser));
            PUM_TRY(put(parser, OP_POWER, 0));
        }
    }
    parser->nesting--;
    return PUM_OK;
}

struct infix {
    const char *token;
    enum operation operation;
};

static const struct infix *accept_infix(struct parser *parser, const struct infix *table, int count)
{
    for (int i = 0; i < count; i++)
        if (accept(parser, table[i].token))
            return &table[i];
    return NULL;
}

/* operand {operator operand}, grouped from the left. */
static pum_status parse_chain(struct parser *parser, pum_status (*operand)(struct parser *),
                              const struct infix table[2])
{
    PUM_TRY(operand(parser));
    for (const struct infix *found; (found = accept_infix(parser, table, 2)) != NULL;) {
        PUM_TRY(operand(parser));
        PUM_TRY(put(parser, found->operation, 0));
    }
    return PUM_OK;
}

static pum_status parse_product(struct parser *parser)
{
    static const struct infix table[] = {{"*", OP_MULTIPLY}, {"/", OP_DIVIDE}};
    return parse_chain(parser, parse_signed, table);
}

static pum_status parse_sum(struct parser *parser)
{
    static const struct infix table[] = {{"+", OP_ADD}, {"-", OP_SUBTRACT}};
    return parse_chain(parser, parse_product, table);
}

static pum_status parse_comparison(struct parser *parser)
{
    static const struct infix table[] = {
        {"<=", OP_LESS_EQUAL}, {"<", OP_LESS}, {">=", OP_GREATER_EQUAL}, {">", OP_GREATER}};
    PUM_TRY(parse_sum(parser));
    const struct infix *found = accept_infix(parser, table, COUNT_OF(table));
    if (found == NULL)
        return PUM_OK;
    PUM_TRY(parse_sum(parser));
    if (accept_infix(parser, table, COUNT_OF(table)) != NULL)
        return PUM_BAD_INPUT(parser->error,
                             "comparisons do not chain; for a < x < b write (a < x) * (x < b)");
    return put(parser, found->operation, 0);
}

pum_status formula_parse(struct formula *formula, struct span text, const struct scope *scope,
                         pum_error *error)
{
    *formula = (struct formula){.dimension = scope->dimension};
    struct parser parser = {span_trim(text), scope, {formula, 0}, 0, error};
    PUM_TRY(parse_comparison(&parser));
    if (parser.rest.length > 0)
        return expected(&parser, "an operator (+ - * / ^)");
    return emit_finish(formula, error);
}
