/* The integer arithmetic of one tree, axis by axis.
 *
 * A cell at level l has coordinates in [0, 2^l). Bit d of a child's number says in which half of its
 * parent it lies along axis d. The 3^dimension *places* of a cell are its vertices, edges, faces and
 * interior: digit d of a place, in base 3, is LOW or HIGH where it lies on that side of axis d, and
 * SPANS where it runs along it. */
#ifndef PUMICE_MESH_TREE_H
#define PUMICE_MESH_TREE_H

enum { LOW = 0, HIGH = 1, SPANS = 2, MAX_PLACES = 27, MAX_LEVEL = 30 };

/* How a cell sees an edge or a face, against the entity's own axes: bit d is set if the cell's axis d
 * runs backwards, and SWAPPED if a face's two axes come in the other order. */
enum { SWAPPED = 8 };

int tree_child_coordinate(int coordinate, int half);
int tree_half(int coordinate);

/* The digit of the parent's place that holds a child's place. */
int tree_parent_digit(int half, int digit);

/* Which piece of that parent's place it is, if the parent's SPANS: the LOW or HIGH half, or (SPANS)
 * the midpoint; counted from the other end if `backwards`. */
int tree_piece(int half, int digit, int backwards);


/* 3^dimension; the interior is the last. */
int place_count(int dimension);
int place_digit(int place, int axis);

/* The place that spans every axis but one, on that side of it. */
int place_of_face(int dimension, int axis, int side);

/* How many axes it spans. */
int place_dimension(int place);

#endif
