/* A mesh file or a host's mesh, and the notes on how it was taken. */
#include "io/reading.h"

#include "formats/gmsh.h"
#include "formats/textfile.h"

/* People also ask Gmsh for periodic sides only to get the same mesh on both. So a group that a
 * [boundary.NAME] applies to stays a boundary. */
static void choose_walls(const struct reading *reading, struct raw_mesh *raw_mesh)
{
    raw_mesh->pair_count = reading_wants_walls(reading) ? 0 : raw_mesh->pair_count;
    for (int k = 0; raw_mesh->pair_count > 0 && k < raw_mesh->group_count; k++) {
        static const char *const keys[] = {"type", "value", "", "where"};
        struct raw_group *group = &raw_mesh->groups[k];
        for (int key = 0; key < COUNT_OF(keys); key++) {
            const struct address address = {SECTION_BOUNDARY, span_of(group->name),
                                            span_of(keys[key])};
            if (settings_next(reading->settings, address, NULL) != NULL)
                group->walled = key + 1 < COUNT_OF(keys);
        }
    }
}

static pum_status read_mesh_file(const struct reading *reading, const struct setting *setting)
{
    pum_error *error = reading->error;
    SCOPED char *path = NULL;
    char *bytes = NULL;
    size_t size = 0;
    PUM_TRY(settings_path(reading->settings, setting, &path, error));
    SCOPED_BY(raw_mesh_destroy) struct raw_mesh raw_mesh = {0};
    pum_status status =
        error_locate(error, file_read(path, MAX_MESH_BYTES, &bytes, &size, error), setting->place);
    if (status == PUM_OK)
        status = gmsh_parse(&bytes, size, path, &raw_mesh, error);
    free(bytes);
    PUM_TRY(status);
    choose_walls(reading, &raw_mesh);
    return error_locate(
        error, user_mesh_create(&reading->problem->domain.user_mesh, &raw_mesh, error), path);
}

static void add_notes(const struct user_mesh *mesh, struct notes *notes)
{
    static const char *const causes[] = {
        [SLIT_OF_FACES] = "with faces that do not match",
        [SLIT_UNMERGED] = "without sharing their vertices, since two nodes were not merged",
        [SLIT_HANGING] = "without sharing their vertices, since a hanging node lies on the side of "
                         "a larger cell"};
    if (mesh->slit != NO_SLIT)
        notes_add(
            notes,
            "cells of the mesh touch at (%.4g, %.4g, %.4g) %s, so the boundary has a slit "
            "there; if it should not, merge the shapes before meshing them (Coherence in Gmsh)",
            mesh->slit_point[0], mesh->slit_point[1], mesh->slit_point[2], causes[mesh->slit]);
    if (mesh->wraps != NULL)
        notes_add(notes, "the faces that the mesh declares periodic are joined; for walls there, "
                         "set 'periodic = no' in [domain]");
}

pum_status read_mesh(const struct reading *reading)
{
    const struct setting *file = reading_find(reading, SECTION_DOMAIN, "mesh");
    const struct raw_mesh *raw_mesh = &reading->settings->raw_mesh;
    struct user_mesh *mesh = &reading->problem->domain.user_mesh;
    if (file != NULL)
        PUM_TRY(read_mesh_file(reading, file));
    else if (raw_mesh->cell_count > 0)
        PUM_TRY(
            error_locate(reading->error, user_mesh_create(mesh, raw_mesh, reading->error), "mesh"));
    add_notes(mesh, &reading->problem->notes);
    return PUM_OK;
}

static pum_status refuse_for_lack_of_groups(const struct reading *reading,
                                            const struct setting *first)
{
    const bool meshed = reading->problem->domain.user_mesh.cell_count > 0;
    if (first->section == SECTION_BOUNDARY)
        return PUM_BAD_INPUT(
            reading->error,
            "%s: [boundary.%s] needs 'where', as in where = x < 0; where = 1 is all of it%s",
            first->place, first->name,
            meshed ? ". The mesh has no physical groups on its boundary"
                   : ". A side of the box goes by its name, as in [boundary.xmin]");
    return PUM_BAD_INPUT(reading->error, "%s: [region.%s] needs %s", first->place, first->name,
                         meshed ? "a physical group of cells, and the mesh has none"
                                : "a mesh; in a box, write a formula such as if(x < 0, 1, 10)");
}

pum_status reading_find_group(const struct reading *reading, const struct setting *first,
                              const struct group **found)
{
    enum { MOST_LISTED = 8 };
    const struct user_mesh *mesh = &reading->problem->domain.user_mesh;
    const bool faces = first->section == SECTION_BOUNDARY;
    const char *names[MOST_LISTED + 1] = {0};
    for (int k = 0, listed = 0; k < mesh->group_count; k++) {
        *found = &mesh->groups[k];
        if ((faces ? (*found)->face_count : (*found)->cell_count) == 0)
            continue;
        if (span_equals(span_of(first->name), (*found)->name))
            return PUM_OK;
        if (listed < MOST_LISTED)
            names[listed++] = (*found)->name;
    }
    if (names[0] == NULL)
        return refuse_for_lack_of_groups(reading, first);
    char list[WORD_LIST_SIZE];
    text_list_words(names, "and", list);
    return PUM_BAD_INPUT(reading->error,
                         "%s: the mesh has no group '%s' %s, but it has %s; name one of them%s",
                         first->place, first->name, faces ? "on its boundary" : "of cells", list,
                         faces ? ", or give 'where'" : "");
}
