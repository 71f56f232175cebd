/* Meshes from Gmsh files: formats 1, 2, 4.0 and 4.1, in ASCII or binary. */
#ifndef PUMICE_FORMATS_GMSH_H
#define PUMICE_FORMATS_GMSH_H

#include "domain/raw_mesh.h"

#define MAX_MESH_BYTES ((size_t)2047 << 20)

/* Fills an empty raw mesh from the bytes that file_read() gave, which it may replace. Its groups
 * are the physical groups of faces and of cells, under their names or else their numbers. */
pum_status gmsh_parse(char **bytes, size_t size, const char *path, struct raw_mesh *raw_mesh,
                      pum_error *error);

#endif
