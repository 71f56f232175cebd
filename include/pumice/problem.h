/* A problem: the keys of the problem file, from a file or one by one, and callbacks in place of
 * formulas. Include <pumice/pumice.h>.
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef PUMICE_PROBLEM_H
#define PUMICE_PROBLEM_H

#include "base.h"

/* Writes a function's value at each of `count` points, and returns 0. Anything else ends the call
 * that asked with PUM_ERROR_CALLBACK.
 *
 * While Pumice looks for wells and peaks, it asks for points anywhere in the domain's bounding box,
 * or with no box anywhere at all. Write NaN where the function has no value. */
typedef int (*pum_function)(size_t count, const double *points, double *values, void *context);

/* The same, with derivatives. `gradients` and `laplacians` are NULL when they are not wanted. */
typedef int (*pum_differentiable)(size_t count, const double *points, double *values,
                                  double *gradients, double *laplacians, void *context);

/* Called after each cycle, on the thread that called pum_solve(), with the results so far.
 * Return 0 to go on; anything else ends the run as PUM_INTERRUPTED. */
typedef int (*pum_progress)(const pum_solution *solution, void *context);

/* Makes an empty problem in *problem, which is NULL on failure. */
PUM_API pum_status pum_problem_create(pum_problem **problem);

/* Frees a problem. Its solutions stay valid. */
PUM_API void pum_problem_destroy(pum_problem *problem);

/* Why the last call on this problem failed, as "place: cause"; "" if it did not. */
PUM_API const char *pum_problem_message(const pum_problem *problem);

/* The first failure, with its message, of the calls that read, set or add to this problem, since it
 * was made or last checked. A failed call leaves the problem as it was, and pum_solve() solves
 * that. So a host that does not look at each status calls this first. */
PUM_API pum_status pum_problem_check(pum_problem *problem);

/* Reads the problem file at `path`. Its keys replace those set before. Syntax and key names are
 * checked here, values when the problem is used. On failure the problem is unchanged. */
PUM_API pum_status pum_problem_read(pum_problem *problem, const char *path);

/* Sets `key`, such as "method.degree" or "enrichment.core.function", to `value`; an empty value
 * removes the key. Values of a repeatable key ("problem.nucleus", "domain.cut", "output.probe")
 * add up from call to call, and together replace those of a file. */
PUM_API pum_status pum_problem_set(pum_problem *problem, const char *key, const char *value);

/* The section that has a key such as "tolerance", or NULL. Of two it is the first in the manual;
 * those that take a name do not count. */
PUM_API const char *pum_section_of(const char *key);

/* The same as pum_problem_set() for a number, to its last bit and under any locale. To vary part of
 * a formula or of a nucleus's position, name it in [constants]: "constants.bond". */
PUM_API pum_status pum_problem_set_number(pum_problem *problem, const char *key, double value);

/* Sets a key that takes a formula, such as "problem.potential", to a callback. The context must
 * last as long as the problem, its steps and, for an enrichment, its solutions.
 *
 * "problem.exact" and an enrichment's "function" need derivatives, and so the second form. An
 * enrichment's points are measured from its centre. With the first form, the gradient of a mass or
 * a diffusion is taken by differences. */
PUM_API pum_status pum_problem_set_function(pum_problem *problem, const char *key,
                                            pum_function function, void *context);
PUM_API pum_status pum_problem_set_differentiable(pum_problem *problem, const char *key,
                                                  pum_differentiable function, void *context);

/* Makes the domain a mesh of lines (dimension 1), quadrilaterals (2) or hexahedra (3), in place of
 * any box or mesh file. `vertices` has three coordinates for each vertex. `cells` has 2, 4 or 8
 * indices of vertices, from 0, for each cell: once round it in either sense, and for a hexahedron
 * then round the opposite face likewise, as in Gmsh and VTK. The arrays are copied. With no cells,
 * it removes the mesh. On failure the problem is unchanged. */
PUM_API pum_status pum_problem_set_mesh(pum_problem *problem, int dimension, int vertex_count,
                                        const double *vertices, int cell_count, const int *cells);

/* The types of straight cells. These are Gmsh's numbers, and its numbers for curved cells of the
 * same shapes, such as 9 for a triangle of six nodes, are types too. */
enum {
    PUM_LINE = 1,
    PUM_TRIANGLE = 2,
    PUM_QUADRILATERAL = 3,
    PUM_TETRAHEDRON = 4,
    PUM_HEXAHEDRON = 5,
    PUM_PRISM = 6
};

/* How many nodes a cell of that type has, or 0 if there is no such type. Gives its dimension too,
 * unless that is NULL. */
PUM_API int pum_cell_nodes(int type, int *dimension);

/* Sets a mesh of cells of any types, which may be mixed. `types` has one for each cell, and `cells`
 * has the nodes of one cell after the other, in Gmsh's order, as indices of vertices. */
PUM_API pum_status pum_problem_set_cells(pum_problem *problem, int dimension, int vertex_count,
                                         const double *vertices, int cell_count, const int *types,
                                         const int *cells);

/* Adds faces of that mesh, each as its 1, 2 or 4 corners, to the group that [boundary.NAME] applies
 * to if it has no "where". A triangle has -1 for its fourth. */
PUM_API pum_status pum_problem_add_faces(pum_problem *problem, const char *name, int count,
                                         const int *faces);

/* Adds cells of that mesh, by their indices from 0, to the group that [region.NAME] applies to. */
PUM_API pum_status pum_problem_add_region(pum_problem *problem, const char *name, int count,
                                          const int *cells);

/* Sets how many threads are used. With more than one, callbacks for functions are called from
 * several at once. The default, 0, is 1 if there is such a callback or more than one process, and
 * else OpenMP's setting. */
PUM_API pum_status pum_problem_set_threads(pum_problem *problem, int threads);

/* Gives `solver = slepc` the MPI communicator whose Fortran handle this is, from MPI_Comm_c2f().
 * The default is MPI_COMM_WORLD. All its processes must then make the same calls on the same
 * problem. */
PUM_API void pum_problem_set_communicator(pum_problem *problem, int communicator);

/* A cycle that would need more memory than this is not begun: the run ends as PUM_LIMIT, with the
 * one before. The default, 0, is what the machine and the process's limits allow. */
PUM_API void pum_problem_set_memory_limit(pum_problem *problem, size_t bytes);

/* Sets the progress callback, or none if NULL. */
PUM_API void pum_problem_set_progress(pum_problem *problem, pum_progress progress, void *context);

/* Sets one that is called likewise after each Kohn-Sham iteration, when there may be no cycle yet.
 * To cancel from it drops the cycle under way. */
PUM_API void pum_problem_set_iteration_progress(pum_problem *problem, pum_progress progress,
                                                void *context);

/* Ends the pum_solve(), pum_solve_from() or pum_verify() that is under way, or else the next one,
 * without waiting for its cycle; only a factorisation is seen through. It may be called from
 * another thread or from a signal handler. */
PUM_API void pum_problem_cancel(pum_problem *problem);

/* What such a call is doing now, in words for people, such as "assembling the matrices"; "" if none
 * is under way. The string lasts. This is the only other function that another thread may call. */
PUM_API const char *pum_problem_activity(const pum_problem *problem);

/* Solves the problem. Whatever the status, *solution holds the last finished cycle, or NULL if
 * there was none, and is the caller's to destroy. A run that a limit stops returns PUM_OK, so ask
 * pum_solution_outcome() whether it converged. */
PUM_API pum_status pum_solve(pum_problem *problem, pum_solution **solution);

/* The same, after a change of the problem: the first mesh is made as fine, and its degrees as high,
 * as those of `previous`, whose fields are the first guess if the cells still agree. `previous` is
 * only read. If it is NULL or of another dimension, this is pum_solve(). */
PUM_API pum_status pum_solve_from(pum_problem *problem, const pum_solution *previous,
                                  pum_solution **solution);

#endif
