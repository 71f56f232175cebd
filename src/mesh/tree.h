/* The integer arithmetic of one tree, axis by axis.
 *
 * A cell at level l has coordinates in [0, 2^l). Bit d of a child's number says in which half of
 * its parent it lies along axis d. The 3^dimension *places* of a cell are its vertices, edges,
 * faces and interior: digit d of a place, in base 3, is LOW or HIGH where it lies on that side of
 * axis d, and SPANS where it runs along it. */
#ifndef PUMICE_MESH_TREE_H
#define PUMICE_MESH_TREE_H

#include <stdint.h>

enum { LOW = 0, HIGH = 1, SPANS = 2, MAX_PLACES = 27, MAX_LEVEL = 50 };

/* How a cell sees an edge or a face, against the entity's own axes: bit d is set if the cell's axis
 * d runs backwards, and SWAPPED if a face's two axes come in the other order. */
enum { SWAPPED = 8 };

/* The contracts speak of geometry. Along one axis, the place with that digit of the cell at
 * coordinate c runs from place_low to place_high, in units of the cell's size. */
/*@ logic integer place_low(integer c, integer digit) = digit == HIGH ? c + 1 : c;
    logic integer place_high(integer c, integer digit) = digit == LOW ? c : c + 1;
    predicate parent_holds(integer above, integer half, integer digit) =
      2 * place_low(0, above) <= place_low(half, digit) &&
      place_high(half, digit) <= 2 * place_high(0, above);
    predicate least_holder(integer above, integer half, integer digit) =
      0 <= above <= 2 && parent_holds(above, half, digit) &&
      (above == SPANS ==> !parent_holds(LOW, half, digit) && !parent_holds(HIGH, half, digit));
    logic integer three_to(integer n) = n == 0 ? 1 : n == 1 ? 3 : n == 2 ? 3 * 3 : 3 * 3 * 3;
    logic integer digit_of(integer place, integer axis) =
      axis == 0 ? place % 3 : axis == 1 ? place / 3 % 3 : place / 9 % 3;
*/

/*@ requires 0 <= coordinate < 1 << MAX_LEVEL && 0 <= half <= 1;
    assigns \nothing;
    ensures \result >= 0 && \result / 2 == coordinate && \result % 2 == half; */
static inline int64_t tree_child_coordinate(int64_t coordinate, int half)
{
    return 2 * coordinate + half;
}

/* In which half of its parent a cell lies. */
/*@ requires coordinate >= 0;
    assigns \nothing;
    ensures 0 <= \result <= 1 && coordinate == 2 * (coordinate / 2) + \result; */
static inline int tree_half(int64_t coordinate)
{
    return (int)(coordinate % 2);
}

/* The digit of the parent's place that holds a child's place. */
/*@ requires 0 <= half <= 1 && 0 <= digit <= 2;
    assigns \nothing;
    ensures least_holder(\result, half, digit); */
static inline int tree_parent_digit(int half, int digit)
{
    return digit == half ? digit : SPANS;
}

/* Which piece of that parent's place it is, if the parent's SPANS: the LOW or HIGH half, or (SPANS)
 * the midpoint; counted from the other end if `backwards`. */
/*@ requires 0 <= half <= 1 && 0 <= digit <= 2 && least_holder(SPANS, half, digit);
    assigns \nothing;
    ensures 0 <= \result <= 2;
    ensures \let low = place_low(half, digit); \let high = place_high(half, digit);
      (backwards != 0 ? 2 - high : low) == (\result == LOW ? 0 : 1) &&
      (backwards != 0 ? 2 - low : high) == (\result == HIGH ? 2 : 1); */
static inline int tree_piece(int half, int digit, int backwards)
{
    if (digit != SPANS)
        return SPANS;
    return backwards ? 1 - half : half;
}

/* 3^dimension; the interior is the last. */
/*@ requires 0 <= dimension <= 3;
    assigns \nothing;
    ensures \result == three_to(dimension); */
static inline int place_count(int dimension)
{
    return dimension == 0 ? 1 : (dimension == 1 ? 3 : (dimension == 2 ? 9 : 27));
}

/*@ requires 0 <= place < MAX_PLACES && 0 <= axis < 3;
    assigns \nothing;
    ensures 0 <= \result <= 2 && \result == digit_of(place, axis); */
static inline int place_digit(int place, int axis)
{
    return (axis == 0 ? place : (axis == 1 ? place / 3 : place / 9)) % 3;
}

/* The parent's place that holds a child's place. */
/*@ requires 0 <= child < 8 && 0 <= place < MAX_PLACES;
    assigns \nothing;
    ensures 0 <= \result < MAX_PLACES;
    ensures least_holder(digit_of(\result, 0), child % 2, digit_of(place, 0));
    ensures least_holder(digit_of(\result, 1), child / 2 % 2, digit_of(place, 1));
    ensures least_holder(digit_of(\result, 2), child / 4, digit_of(place, 2)); */
static inline int tree_parent_place(int child, int place)
{
    return tree_parent_digit(child % 2, place_digit(place, 0)) +
           3 * tree_parent_digit(child / 2 % 2, place_digit(place, 1)) +
           9 * tree_parent_digit(child / 4, place_digit(place, 2));
}

/* The place that spans every axis but one, on that side of it. */
/*@ requires 0 <= axis < dimension <= 3 && 0 <= side <= 1;
    assigns \nothing;
    ensures 0 <= \result < three_to(dimension);
    ensures \result == three_to(dimension) - 1 - (SPANS - side) * three_to(axis);
    ensures \forall integer d; 0 <= d < dimension ==>
      digit_of(\result, d) == (d == axis ? side : SPANS); */
static inline int place_of_face(int dimension, int axis, int side)
{
    return place_count(dimension) - 1 - (SPANS - side) * place_count(axis);
}

/* How many axes it spans. */
/*@ requires 0 <= place < MAX_PLACES;
    assigns \nothing;
    ensures \result == place_high(0, digit_of(place, 0)) - place_low(0, digit_of(place, 0)) +
                       place_high(0, digit_of(place, 1)) - place_low(0, digit_of(place, 1)) +
                       place_high(0, digit_of(place, 2)) - place_low(0, digit_of(place, 2)); */
static inline int place_dimension(int place)
{
    return (place % 3 == SPANS) + (place / 3 % 3 == SPANS) + (place / 9 == SPANS);
}

#endif
