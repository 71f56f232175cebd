#include "problem/frame.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "formula/emit.h"

/* The nucleus farthest from the first `axes` axes. */
static const double *farthest(const struct coefficients *coefficients, int axes, double *distance)
{
    const double *best = coefficients->nuclei[0].position;
    *distance = 0;
    for (int k = 0; k < coefficients->nucleus_count; k++) {
        const double *x = coefficients->nuclei[k].position;
        const double own = hypot(axes == 0 ? x[0] : 0, hypot(x[1], x[2]));
        if (own > *distance * (1 + NEGLIGIBLE)) {
            *distance = own;
            best = x;
        }
    }
    return best;
}

static void move_origin(struct coefficients *coefficients, struct frame *frame, const double *to)
{
    const double origin[3] = {to[0], to[1], to[2]};
    for (int d = 0; d < 3; d++)
        frame->origin[d] += origin[d];
    for (int k = 0; k < coefficients->nucleus_count; k++)
        for (int d = 0; d < 3; d++)
            coefficients->nuclei[k].position[d] -= origin[d];
}

/* Turns the plane of axes i and j until the pivot's coordinate j is zero. */
static void turn(struct coefficients *coefficients, struct frame *frame, const double *pivot, int i,
                 int j)
{
    const double length = hypot(pivot[i], pivot[j]), c = pivot[i] / length, s = pivot[j] / length;
    for (int k = 0; length > 0 && k < coefficients->nucleus_count; k++) {
        double *x = coefficients->nuclei[k].position;
        const double along = c * x[i] + s * x[j];
        x[j] = c * x[j] - s * x[i];
        x[i] = along;
    }
    for (int d = 0; length > 0 && d < 3; d++) {
        const double along = c * frame->axes[i][d] + s * frame->axes[j][d];
        frame->axes[j][d] = c * frame->axes[j][d] - s * frame->axes[i][d];
        frame->axes[i][d] = along;
    }
}

static int distinct_coordinates(const struct coefficients *coefficients, int d, double slack)
{
    int count = 0;
    for (int k = 0; k < coefficients->nucleus_count; k++) {
        bool fresh = true;
        for (int j = 0; j < k && fresh; j++)
            fresh = fabs(coefficients->nuclei[j].position[d] -
                         coefficients->nuclei[k].position[d]) > slack;
        count += fresh;
    }
    return count;
}

struct frame frame_align(struct coefficients *coefficients)
{
    struct frame frame = {true, {0}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    double size, width, crossings = 1;
    move_origin(coefficients, &frame, coefficients->nuclei[0].position);
    move_origin(coefficients, &frame, farthest(coefficients, 0, &size));
    const double *end = farthest(coefficients, 0, &size);
    for (int d = 0; d < 3; d++)
        crossings *= distinct_coordinates(coefficients, d, NEGLIGIBLE * size);
    if (crossings <= coefficients->nucleus_count) /* they fill a grid already */
        return frame;
    turn(coefficients, &frame, end, 0, 1);
    turn(coefficients, &frame, end, 0, 2);
    turn(coefficients, &frame, farthest(coefficients, 1, &width), 1, 2);
    for (int k = 0; k < coefficients->nucleus_count; k++)
        for (int d = 1; d < 3; d++) /* what the turns left of a zero */
            coefficients->nuclei[k].position[d] *=
                fabs(coefficients->nuclei[k].position[d]) > ROUNDING_OF_TENS * size;
    return frame;
}

void frame_enter(const struct frame *frame, double x[3])
{
    const double *offset = POINT_ALONG(x, -1, frame->origin);
    for (int d = 0; frame->moved && d < 3; d++)
        x[d] = point_dot(frame->axes[d], offset);
}

void frame_leave(const struct frame *frame, bool is_point, double x[3])
{
    const double own[3] = {x[0], x[1], x[2]};
    for (int d = 0; frame->moved && d < 3; d++)
        x[d] = is_point * frame->origin[d] +
               point_dot((const double[3]){frame->axes[0][d], frame->axes[1][d], frame->axes[2][d]},
                         own);
}

/* Appends the code of one of the user's x, y, z, r and r^2. */
static pum_status emit_place(struct emitter *emitter, const struct frame *frame,
                             enum operation operation, pum_error *error)
{
    const int d = (int)operation - OP_X;
    double origin[3] = {0};
    frame_enter(frame, origin);
    PUM_TRY(emit(emitter, OP_NUMBER, d < 3 ? frame->origin[d] : 0, error));
    for (int axis = 0; axis < emitter->formula->dimension; axis++) {
        PUM_TRY(emit(emitter, (enum operation)(OP_X + axis), 0, error));
        if (d >= 3)
            PUM_TRY(emit(emitter, OP_SHIFT, -origin[axis], error));
        PUM_TRY(d < 3 ? emit(emitter, OP_SCALE, frame->axes[axis][d], error)
                      : emit(emitter, OP_RAISE, 2, error));
        PUM_TRY(emit(emitter, OP_ADD, 0, error));
    }
    return operation == OP_R ? emit(emitter, OP_SQRT, 0, error) : PUM_OK;
}

pum_status frame_enter_formula(const struct frame *frame, struct formula *formula, pum_error *error)
{
    if (!frame->moved)
        return PUM_OK;
    SCOPED_BY(formula_destroy) struct formula users = *formula;
    struct emitter emitter = {formula, 0};
    *formula = (struct formula){.dimension = users.dimension};
    for (const struct instruction *step = users.code; step < users.code + users.length; step++)
        PUM_TRY(step->operation >= OP_X && step->operation <= OP_R_SQUARED
                    ? emit_place(&emitter, frame, step->operation, error)
                    : emit(&emitter, step->operation, step->number, error));
    return emit_finish(formula, error);
}
