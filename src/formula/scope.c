/* The table of a formula's symbols. */
#include "formula/formula.h"

#include "base/memory.h"

/* Each symbol is spelled out where it is used, so a short file could otherwise fill the memory. */
enum { MAX_SPELLED_OUT = 10000000 };

pum_status scope_reserve(struct scope *scope, int count, pum_error *error)
{
    PUM_TRY(PUM_ALLOCATE(scope->symbols, count, error));
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): an array of pointers */
    PUM_TRY(PUM_ALLOCATE(scope->buckets, count + 1, error));
    scope->bucket_count = (size_t)count + 1;
    return PUM_OK;
}

void scope_declare(struct scope *scope, const char *name)
{
    const struct symbol **bucket =
        &scope->buckets[span_hash(span_of(name), 0) % scope->bucket_count];
    scope->symbols[scope->symbol_count] = (struct symbol){.name = name, .next = *bucket};
    *bucket = &scope->symbols[scope->symbol_count++];
}

pum_status scope_define(struct scope *scope, int index, struct formula formula, pum_error *error)
{
    scope->symbols[index].formula = formula;
    scope->spelled_out += formula.length;
    return scope->spelled_out <= MAX_SPELLED_OUT
               ? PUM_OK
               : PUM_BAD_INPUT(error, "the constants come to more than %d operations in all",
                               MAX_SPELLED_OUT);
}

const struct formula *scope_find(const struct scope *scope, struct span name)
{
    const struct symbol *symbol =
        scope->symbol_count == 0 ? NULL : scope->buckets[span_hash(name, 0) % scope->bucket_count];
    while (symbol != NULL && !span_equals(name, symbol->name))
        symbol = symbol->next;
    return symbol != NULL ? &symbol->formula : NULL;
}

void scope_destroy(struct scope *scope)
{
    for (int k = 0; k < scope->symbol_count; k++)
        formula_destroy(&scope->symbols[k].formula);
    free(scope->symbols);
    free(scope->buckets);
    *scope = (struct scope){0};
}
