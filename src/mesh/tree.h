/* The integer arithmetic of one tree, axis by axis.
 *
 * A cell at level l has coordinates in [0, 2^l). Bit d of a child's number says in which half of
 * its parent it lies along axis d. The 3^dimension *places* of a cell are its vertices, edges,
 * faces and interior: digit d of a place, in base 3, is LOW or HIGH where it lies on that side of
 * axis d, and SPANS where it runs along it. */
#ifndef PUMICE_MESH_TREE_H
#define PUMICE_MESH_TREE_H

enum { LOW = 0, HIGH = 1, SPANS = 2, MAX_PLACES = 27, MAX_LEVEL = 30 };

/* How a cell sees an edge or a face, against the entity's own axes: bit d is set if the cell's axis
 * d runs backwards, and SWAPPED if a face's two axes come in the other order. */
enum { SWAPPED = 8 };

static inline int tree_child_coordinate(int coordinate, int half)
{
    return 2 * coordinate + half;
}

/* In which half of its parent a cell lies. */
static inline int tree_half(int coordinate)
{
    return coordinate % 2;
}

/* The digit of the parent's place that holds a child's place. */
static inline int tree_parent_digit(int half, int digit)
{
    return digit == half ? digit : SPANS;
}

/* Which piece of that parent's place it is, if the parent's SPANS: the LOW or HIGH half, or (SPANS)
 * the midpoint; counted from the other end if `backwards`. */
static inline int tree_piece(int half, int digit, int backwards)
{
    if (digit != SPANS)
        return SPANS;
    return backwards ? 1 - half : half;
}

/* 3^dimension; the interior is the last. */
static inline int place_count(int dimension)
{
    return dimension == 0 ? 1 : (dimension == 1 ? 3 : (dimension == 2 ? 9 : 27));
}

static inline int place_digit(int place, int axis)
{
    return (axis == 0 ? place : (axis == 1 ? place / 3 : place / 9)) % 3;
}

/* The parent's place that holds a child's place. */
static inline int tree_parent_place(int child, int place)
{
    return tree_parent_digit(child % 2, place_digit(place, 0)) +
           3 * tree_parent_digit(child / 2 % 2, place_digit(place, 1)) +
           9 * tree_parent_digit(child / 4, place_digit(place, 2));
}

/* The place that spans every axis but one, on that side of it. */
static inline int place_of_face(int dimension, int axis, int side)
{
    return place_count(dimension) - 1 - (SPANS - side) * place_count(axis);
}

/* How many axes it spans. */
static inline int place_dimension(int place)
{
    return (place % 3 == SPANS) + (place / 3 % 3 == SPANS) + (place / 9 == SPANS);
}

#endif
