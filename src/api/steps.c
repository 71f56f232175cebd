/* The public calls that take the adaptive loop one step at a time. */
#include "api/handles.h"

#include "algebra/linear.h"
#include "driver/stopping.h"

#include <math.h>

struct pum_steps {
    struct problem problem;
    struct run run;
    pum_solution solution;
    pum_status failure; /* that left the run unusable */
    pum_error error;
};

/* A call that may need much of the stack. */
struct step {
    enum { START, SPACE, ASSEMBLE, SOLVE, ESTIMATE, MARK, REFINE } kind;
    pum_steps *steps;
    pum_problem *problem;  /* to start */
    const double *vectors; /* a host's, to solve; or NULL */
    int *marks;
    const int *given_marks;
};

static pum_status start(pum_steps *steps, pum_problem *problem)
{
    struct budget budget = api_budget(problem, NULL);
    budget.signals = NULL; /* the host stops when it likes */
    PUM_TRY(read_problem(&problem->settings, USE_SOLVE, &steps->problem, &steps->error));
    return run_create(&steps->run, &steps->problem, budget, &steps->solution.history,
                      &steps->error);
}

static pum_status dispatch(void *context)
{
    const struct step *step = context;
    struct run *run = &step->steps->run;
    pum_error *error = &step->steps->error;
    switch (step->kind) {
    case START:
        return start(step->steps, step->problem);
    case SPACE:
        return run_space(run, error);
    case ASSEMBLE:
        return run_assemble(run, error);
    case SOLVE:
        return run_solve(run, step->vectors, error);
    case ESTIMATE:
        return run_estimate(run, error);
    case MARK:
        return run_mark(run, step->marks, error);
    default:
        return run_refine(run, step->given_marks, error);
    }
}

static pum_status take(struct step step)
{
    return stack_call(dispatch, &step, &step.steps->error);
}

pum_status pum_steps_create(pum_problem *problem, pum_steps **steps)
{
    if (steps != NULL)
        *steps = NULL;
    API_BEGIN(problem, steps != NULL);
    struct solver_choice choice;
    PUM_TRY(read_solver(&problem->settings, &choice, &problem->error));
    if (choice.slepc != NULL)
        return PUM_BAD_INPUT(&problem->error,
                             "%s: steps run in one process, and need solver = direct",
                             choice.slepc);
    PUM_TRY(PUM_ALLOCATE(*steps, 1, &problem->error));
    pum_steps *own = *steps;
    own->solution.borrowed = true;
    const pum_status status =
        api_end(&problem->error, take((struct step){START, own, .problem = problem}), &own->error);
    own->error.message[0] = '\0';
    if (status != PUM_OK) {
        pum_steps_destroy(own);
        *steps = NULL;
    }
    return status;
}

void pum_steps_destroy(pum_steps *steps)
{
    if (steps == NULL)
        return;
    run_destroy(&steps->run);
    problem_destroy(&steps->problem);
    history_destroy(&steps->solution.history);
    free(steps);
}

const char *pum_steps_message(const pum_steps *steps)
{
    return steps == NULL ? "there is no steps handle" : steps->error.message;
}

/* The run must be at a stage from `first` to `last`. */
static pum_status expect(pum_steps *steps, enum stage first, enum stage last, const char *function)
{
    static const char *const next[] = {"space", "assemble", "solve", "estimate"};
    const enum stage stage = steps->run.stage;
    if (steps->failure != PUM_OK)
        return PUM_FAIL(&steps->error, steps->failure, "%s: an earlier step failed: %s", function,
                        steps->solution.history.reason.message);
    if (stage < first)
        return PUM_BAD_INPUT(&steps->error, "%s: call pum_steps_%s first", function, next[stage]);
    if (stage > last)
        return PUM_BAD_INPUT(
            &steps->error,
            "%s: this cycle is past that step; call pum_steps_refine to start the next", function);
    return PUM_OK;
}

#define STEP_BEGIN(steps, arguments_given, first, last)                                            \
    API_BEGIN(steps, arguments_given);                                                             \
    PUM_TRY(expect(steps, first, last, __func__))

/* After a step that changes the run. */
static pum_status finish(pum_steps *steps, pum_status status)
{
    steps->failure = status;
    if (status != PUM_OK)
        stopping_note_failure(&steps->run.solution, status, &steps->error, steps->run.history);
    else
        steps->error.message[0] = '\0';
    return status;
}

int pum_steps_cells(const pum_steps *steps)
{
    return steps == NULL || steps->failure != PUM_OK ? 0
                                                     : steps->run.discretisation.mesh.cell_count;
}

int pum_steps_states(const pum_steps *steps)
{
    return steps != NULL ? steps->problem.states : 0;
}

pum_status pum_steps_cell(pum_steps *steps, int cell, double center[3], double *diameter,
                          int *degree)
{
    STEP_BEGIN(steps, true, STAGE_MESH, STAGE_ESTIMATED);
    const struct mesh *mesh = &steps->run.discretisation.mesh;
    if (cell < 0 || cell >= mesh->cell_count)
        return PUM_BAD_INPUT(&steps->error,
                             "%s: there is no cell %d; the mesh has %d, counted from 0", __func__,
                             cell, mesh->cell_count);
    const struct box box = mesh_node_box(mesh, mesh->cells[cell]);
    if (center != NULL) {
        box_center(&box, center);
        frame_leave(&steps->problem.frame, true, center);
    }
    if (diameter != NULL)
        *diameter = box_diameter(&box);
    if (degree != NULL)
        *degree = *basis_degrees(&steps->run.discretisation.basis, mesh->cells[cell]);
    return PUM_OK;
}

pum_status pum_steps_space(pum_steps *steps, int *unknowns)
{
    STEP_BEGIN(steps, true, STAGE_MESH, STAGE_ESTIMATED);
    if (steps->run.stage == STAGE_MESH)
        PUM_TRY(finish(steps, take((struct step){SPACE, .steps = steps})));
    if (unknowns != NULL)
        *unknowns = steps->run.discretisation.space->free_count;
    return PUM_OK;
}

pum_status pum_steps_assemble(pum_steps *steps)
{
    STEP_BEGIN(steps, true, STAGE_SPACE, STAGE_SPACE);
    (void)run_lap(&steps->run); /* the host's own time is in no phase */
    return finish(steps, take((struct step){ASSEMBLE, .steps = steps}));
}

pum_status pum_steps_matrix(pum_steps *steps, pum_matrix matrix, const int64_t **starts,
                            const int64_t **rows, const double **values)
{
    STEP_BEGIN(steps, starts != NULL && rows != NULL && values != NULL, STAGE_ASSEMBLED,
               STAGE_ESTIMATED);
    const struct system *system = &steps->run.discretisation.system;
    if (matrix != PUM_OPERATOR && matrix != PUM_TRANSPOSE &&
        (matrix != PUM_MASS || system->mass == NULL))
        return PUM_BAD_INPUT(
            &steps->error,
            "%s: there are PUM_OPERATOR, PUM_TRANSPOSE, and for an eigenproblem PUM_MASS",
            __func__);
    *starts = system->pattern.start;
    *rows = system->pattern.row;
    *values = matrix == PUM_MASS
                  ? system->mass
                  : (matrix == PUM_OPERATOR ? system->stiffness : system_transpose(system));
    return PUM_OK;
}

pum_status pum_steps_load(pum_steps *steps, double *load)
{
    STEP_BEGIN(steps, load != NULL, STAGE_ASSEMBLED, STAGE_ESTIMATED);
    const struct system *system = &steps->run.discretisation.system;
    if (system->load == NULL)
        return PUM_BAD_INPUT(&steps->error, "%s: an eigenproblem has no load", __func__);
    linear_right_side(steps->run.discretisation.space, &system->pattern, system->stiffness,
                      system->load, load);
    return PUM_OK;
}

pum_status pum_steps_solve(pum_steps *steps)
{
    STEP_BEGIN(steps, true, STAGE_ASSEMBLED, STAGE_ASSEMBLED);
    (void)run_lap(&steps->run);
    const pum_status status = take((struct step){SOLVE, .steps = steps});
    /* A factor that does not fit leaves the matrices to the host's own solver. */
    return status == PUM_ERROR_LIMIT ? status : finish(steps, status);
}

pum_status pum_steps_accept(pum_steps *steps, const double *vectors)
{
    STEP_BEGIN(steps, vectors != NULL, STAGE_ASSEMBLED, STAGE_ASSEMBLED);
    const size_t size = (size_t)steps->run.discretisation.space->free_count;
    for (size_t i = 0; i < (size_t)steps->problem.states * size; i++)
        if (!isfinite(vectors[i]))
            return PUM_BAD_INPUT(&steps->error, "%s: entry %zu is not a finite number", __func__,
                                 i);
    const pum_status status = take((struct step){SOLVE, steps, .vectors = vectors});
    return status == PUM_ERROR_INPUT && steps->run.solution.fields.space == NULL
               ? status
               : finish(steps, status);
}

pum_status pum_steps_vector(pum_steps *steps, int state, double *vector)
{
    STEP_BEGIN(steps, vector != NULL, STAGE_SOLVED, STAGE_ESTIMATED);
    const struct space *space = steps->run.discretisation.space;
    if (state < 0 || state >= steps->run.solution.wanted)
        return PUM_BAD_INPUT(&steps->error,
                             "%s: there is no state %d; the problem has %d, counted from 0",
                             __func__, state, steps->run.solution.wanted);
    memcpy(vector, steps->run.solution.vectors + (size_t)state * (size_t)space->unknown_count,
           (size_t)space->free_count * sizeof *vector);
    return PUM_OK;
}

pum_status pum_steps_estimate(pum_steps *steps, double *indicators)
{
    STEP_BEGIN(steps, true, STAGE_SOLVED, STAGE_ESTIMATED);
    if (steps->run.stage == STAGE_SOLVED) {
        (void)run_lap(&steps->run);
        PUM_TRY(finish(steps, take((struct step){ESTIMATE, .steps = steps})));
        run_check_stop(&steps->run);
    }
    if (indicators != NULL)
        memcpy(indicators, steps->solution.history.last.indicators,
               (size_t)steps->run.discretisation.mesh.cell_count * sizeof *indicators);
    return PUM_OK;
}

pum_status pum_steps_mark(pum_steps *steps, int *marks)
{
    STEP_BEGIN(steps, marks != NULL, STAGE_ESTIMATED, STAGE_ESTIMATED);
    return finish(steps, take((struct step){MARK, steps, .marks = marks}));
}

pum_status pum_steps_refine(pum_steps *steps, const int *marks)
{
    STEP_BEGIN(steps, marks != NULL, STAGE_MESH, STAGE_ESTIMATED);
    const struct basis *basis = &steps->run.discretisation.basis;
    for (int cell = 0; cell < basis->mesh->cell_count; cell++) {
        const int room = MAX_DEGREE - *basis_degrees(basis, basis->mesh->cells[cell]);
        if (marks[cell] < PUM_SPLIT || marks[cell] > room)
            return PUM_BAD_INPUT(
                &steps->error,
                "%s: cell %d has the mark %d; it takes PUM_SPLIT, or from 0 to %d more degrees",
                __func__, cell, marks[cell], room);
    }
    (void)run_lap(&steps->run);
    return finish(steps, take((struct step){REFINE, steps, .given_marks = marks}));
}

pum_solution *pum_steps_solution(pum_steps *steps)
{
    return steps != NULL ? &steps->solution : NULL;
}
