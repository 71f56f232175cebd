#include "fuzz/parsers.h"

#include "base/memory.h"
#include "formats/gmsh.h"
#include "formats/textfile.h"
#include "formats/xyz.h"
#include "io/ini.h"
#include "io/read_problem.h"
#include "tables/error_table.h"

/* The keys that would open other files are dropped. */
static pum_status parse_problem(char *text, pum_error *error)
{
    struct settings settings = {0};
    struct problem problem = {0};
    pum_status status = ini_parse(text, "input", &settings, error);
    if (status == PUM_OK &&
        (status = settings_set(&settings, "domain.mesh", "", error)) == PUM_OK &&
        (status = settings_set(&settings, "problem.molecule", "", error)) == PUM_OK)
        status = read_problem(&settings, USE_SOLVE, &problem, error);
    double jet[JET_LAPLACIAN];
    if (status == PUM_OK)
        function_sample(&problem.coefficients.reaction, 1, (const double[3]){0.3}, JET_LAPLACIAN,
                        jet);
    problem_destroy(&problem);
    settings_destroy(&settings);
    return status;
}

static pum_status parse_table(const char *text, pum_error *error)
{
    struct study study = {0};
    const struct table_hints hints = {.dimension = (int)(strlen(text) % 3)};
    const struct table_request request = {
        "input", 1, &(double){2}, {0.1, 0, strlen(text) % 5 == 0}, &hints};
    const pum_status status = error_table_check(text, &request, &study, error);
    study_destroy(&study);
    return status;
}

static pum_status parse_molecule(const char *text, pum_error *error)
{
    struct coefficients coefficients = {0};
    struct notes notes = {0};
    const pum_status status = xyz_parse(text, "input", &coefficients, &notes, error);
    coefficients_destroy(&coefficients);
    return status;
}

static pum_status parse_mesh(char **bytes, size_t size, pum_error *error)
{
    struct raw_mesh raw_mesh = {0};
    struct domain domain = {0};
    struct mesh mesh = {0};
    pum_status status = gmsh_parse(bytes, size, "input", &raw_mesh, error);
    if (status == PUM_OK)
        status =
            error_locate(error, user_mesh_create(&domain.user_mesh, &raw_mesh, error), "input");
    if (status == PUM_OK)
        status = error_locate(error, domain_mesh(&domain, &mesh, error), "input");
    mesh_destroy(&mesh);
    user_mesh_destroy(&domain.user_mesh);
    raw_mesh_destroy(&raw_mesh);
    return status;
}

pum_status parse_bytes(const char *parser, const void *data, size_t size, pum_error *error)
{
    char *bytes;
    PUM_TRY(PUM_ALLOCATE(bytes, size + 1, error));
    memcpy(bytes, data, size);
    pum_status status = parser[0] == 'm' ? parse_mesh(&bytes, size, error)
                                         : text_decode("input", &bytes, size, error);
    if (status == PUM_OK && parser[0] != 'm')
        status = parser[0] == 'i' ? parse_problem(bytes, error)
                                  : (parser[0] == 'c' ? parse_table(bytes, error)
                                                      : parse_molecule(bytes, error));
    free(bytes);
    return status;
}
