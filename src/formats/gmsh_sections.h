/* Reads the sections of a Gmsh file. */
#ifndef PUMICE_FORMATS_GMSH_SECTIONS_H
#define PUMICE_FORMATS_GMSH_SECTIONS_H

#include "formats/gmsh_contents.h"

/* The names point into the stream. */
pum_status gmsh_read_sections(struct stream *stream, struct gmsh *gmsh);
void gmsh_destroy(struct gmsh *gmsh);

#endif
