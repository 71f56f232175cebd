/* The public calls that write a solution to files, and read one back. */
#include "api/handles.h"

#include "formats/saved.h"
#include "formats/textfile.h"
#include "output/output.h"
#include "output/sink.h"

static pum_status check_finished(pum_solution *solution, const char *function)
{
    return solution->history.cycles > 0
               ? PUM_OK
               : PUM_BAD_INPUT(&solution->error, "%s: no cycle has been finished", function);
}

struct writing {
    pum_solution *solution;
    const char *folder;
};

static pum_status write_folder(void *context)
{
    const struct writing *own = context;
    pum_error error;
    return api_end(&own->solution->error,
                   output_write(&own->solution->history, own->folder, &error), &error);
}

pum_status pum_solution_write(pum_solution *solution, const char *folder)
{
    API_BEGIN(solution, folder != NULL);
    PUM_TRY(check_finished(solution, __func__));
    return stack_call(write_folder, &(struct writing){solution, folder}, &solution->error);
}

pum_status pum_solution_save(pum_solution *solution, const char *path)
{
    API_BEGIN(solution, path != NULL);
    PUM_TRY(check_finished(solution, __func__));
    SCOPED unsigned char *bytes = NULL;
    size_t size = 0;
    PUM_TRY(error_locate(&solution->error,
                         saved_write(&solution->history, &bytes, &size, &solution->error), path));
    return sink_write_file(path, bytes, size, &solution->error);
}

pum_status pum_solution_load(pum_problem *problem, const char *path, pum_solution **solution)
{
    if (solution != NULL)
        *solution = NULL;
    API_BEGIN(problem, path != NULL && solution != NULL);
    SCOPED char *bytes = NULL;
    size_t size = 0;
    PUM_TRY(file_read(path, PTRDIFF_MAX / 4, &bytes, &size, &problem->error));
    PUM_TRY(PUM_ALLOCATE(*solution, 1, &problem->error));
    const pum_status status =
        saved_read((unsigned char *)bytes, size, &(*solution)->history, &problem->error);
    if (status != PUM_OK) {
        pum_solution_destroy(*solution);
        *solution = NULL;
    }
    return error_locate(&problem->error, status, path);
}
