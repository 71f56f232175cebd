/* Meshes from Gmsh files: formats 2.2 and 4.1, in ASCII or binary. */
#ifndef PUMICE_IO_GMSH_H
#define PUMICE_IO_GMSH_H

#include "mesh/drawing.h"

#define MAX_MESH_BYTES ((size_t)2047 << 20)

/* Fills an empty drawing from the bytes that file_read() gave, which it may replace. Its groups are
 * the physical groups of faces, under their names or else their numbers. */
pum_status gmsh_parse(char **bytes, size_t size, const char *path, struct drawing *drawing,
                      pum_error *error);

#endif
