#include "mesh/tree.h"

int tree_child_coordinate(int coordinate, int half)
{
    return 2 * coordinate + half;
}

int tree_half(int coordinate)
{
    return coordinate % 2;
}

int tree_parent_digit(int half, int digit)
{
    return digit == half ? digit : SPANS;
}

int tree_piece(int half, int digit, int backwards)
{
    if (digit != SPANS)
        return SPANS;
    return backwards ? 1 - half : half;
}

int place_count(int dimension)
{
    return dimension == 0 ? 1 : (dimension == 1 ? 3 : (dimension == 2 ? 9 : 27));
}

int place_digit(int place, int axis)
{
    return (axis == 0 ? place : (axis == 1 ? place / 3 : place / 9)) % 3;
}

int place_of_face(int dimension, int axis, int side)
{
    return place_count(dimension) - 1 - (SPANS - side) * place_count(axis);
}

int place_dimension(int place)
{
    return (place % 3 == SPANS) + (place / 3 % 3 == SPANS) + (place / 9 == SPANS);
}
