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
    /*@ loop invariant 0 <= i <= length && height == height_after(code, i);
        loop invariant 0 <= height <= depth <= MAX_FORMULA_DEPTH && stays_within(code, i, depth);
        loop invariant depth > 0 ==> !stays_within(code, i, depth - 1);
        loop assigns i, height, depth;
        loop variant length - i; */
    for (int i = 0; i < length; i++) {
        const int operands = code_operands(code[i].operation);
        /*@ assert height_after(code, i + 1) == height + 1 - operands; */
        if (height < operands || height - operands >= MAX_FORMULA_DEPTH)
            return -1;
        height += 1 - operands;
        if (height > depth)
            depth = height;
    }
    return height == 1 ? depth : -1;
}

int code_slot(const struct instruction *code, int index, int height)
{
    return height - code_operands(code[index].operation);
}

int code_run_length(int rows, int depth)
{
    const int points = STACK_SIZE / (rows * depth);
    return points < LONGEST_RUN ? points : LONGEST_RUN;
}
