#include "driver/axis.h"

#include "coefficient/operator.h"
#include "mesh/normal.h"

static double diffusion_across(const struct coefficients *coefficients, const struct box *box,
                               int face, double x[3])
{
    double tensor[TENSOR_ROWS], normal[3];
    box_point(box, OFF_CENTER, x);
    face_normal(box, face, OFF_CENTER, normal);
    diffusion_sample(coefficients, x, tensor);
    return tensor_form(tensor, 1, normal, normal);
}

bool axis_is_held(const struct coefficients *coefficients, const struct space *space,
                  double point[3])
{
    for (int index = 0; diffusion_degree(coefficients) != 0 && index < space->cell_count; index++) {
        const struct box box = mesh_node_box(space->basis->mesh, space->nodes[index]);
        const struct coefficients *own = coefficients_in(coefficients, box.material);
        for (int face = 0; face < 2 * space->dimension; face++) {
            if (!(space->sides[index].fixed >> face & 1) || own->diffusion.caller != NULL)
                continue;
            const struct box flat = box_face(&box, face);
            const double inside = diffusion_across(own, &box, face, point);
            if (!(diffusion_across(own, &flat, face, point) > SAME * inside))
                return true;
        }
    }
    return false;
}
