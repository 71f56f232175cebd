#include "formula/code.h"

int code_operands(enum operation operation)
{
    if (operation < OP_SHIFT)
        return 0;
    if (operation < OP_ADD)
        return 1;
    return operation < OP_IF ? 2 : 3;
}

int code_depth(const struct instruction *code, int length)
{
    int height = 0, depth = 0;
    for (int i = 0; i < length; i++) {
        const int operands = code_operands(code[i].operation);
        if (height < operands || height - operands >= MAX_FORMULA_DEPTH)
            return -1;
        height += 1 - operands;
        if (height > depth)
            depth = height;
    }
    return height == 1 ? depth : -1;
}
