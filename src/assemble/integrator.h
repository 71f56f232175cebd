/* The quadrature rules of a run's cells, and what is kept of each cell from cycle to cycle. */
#ifndef PUMICE_ASSEMBLE_INTEGRATOR_H
#define PUMICE_ASSEMBLE_INTEGRATOR_H

#include "assemble/plan.h"
#include "space/sampler.h"

enum quadrature { QUADRATURE_AUTO, QUADRATURE_GAUSS };

/* An indicator needs about two digits, a true error four, and the matrices all. */
enum purpose { FOR_INDICATOR, FOR_TRUE_ERROR, FOR_MATRICES };

/* Of one node. It lasts until the cell is split or its parts change. */
struct record {
    struct part *parts;
    struct piece *pieces;
    double *moments;
    int part_count, piece_count;
};

/* One thread's. Its pages cost nothing until a large grid touches them. */
struct workspace {
    struct sampler sampler;
    struct planner planner;

    struct grid *grids; /* the current rule */
    int grid_count;
    size_t grid_capacity;

    double diffusion[JET_GRADIENT * MAX_GRID_SIZE], reaction[MAX_GRID_SIZE], source[MAX_GRID_SIZE];
    double field[JET_LAPLACIAN * MAX_GRID_SIZE], values[JET_GRADIENT * MAX_GRID_SIZE];

    double *products[MAX_SHAPES][MAX_SHAPES]; /* the reference's, packed for two degrees */
    struct buffer stages, block, matrix;
    int64_t *positions;
    size_t position_capacity;
};

struct integrator {
    const struct coefficients *coefficients;
    enum quadrature quadrature;
    struct survey survey;
    int threads;
    struct workspace *workspaces;
    struct record *records;
    int record_count;
    size_t record_capacity;
};

pum_status integrator_create(struct integrator *integrator, const struct coefficients *coefficients,
                             const struct basis *basis, enum quadrature quadrature, int threads,
                             pum_error *error);
void integrator_destroy(struct integrator *integrator);

/* Plans the cells of a new space, keeping whatever still holds. */
pum_status integrator_prepare(struct integrator *integrator, const struct space *space,
                              pum_error *error);

/* Puts a cell's rule in the workspace's grids. Their weights add up to 1. */
pum_status integrator_rule(const struct integrator *integrator, const struct cell *cell,
                           enum purpose purpose, struct workspace *workspace, pum_error *error);

/* An enriched space may hold an eigenfunction so well that the rule's error would decide on which
 * side of the eigenvalue it lands. So the kinetic energy of such cells is raised by this factor,
 * which is more than the rule can lose. */
static inline double integrator_margin(const struct integrator *integrator, const struct cell *cell)
{
    const bool bounded =
        integrator->quadrature == QUADRATURE_AUTO && integrator->coefficients->eigenproblem;
    return bounded && cell->part_count > 1 ? 1 + 2 * integrator->survey.accuracy.enriched : 1;
}

/* Evaluates a, to that jet, c and f at the sampler's points. */
pum_status workspace_sample_coefficients(struct workspace *workspace,
                                         const struct coefficients *coefficients, enum jet jet,
                                         pum_error *error);

#endif
