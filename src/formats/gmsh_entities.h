/* The sections of a Gmsh file that are about its geometry: physical groups, partitions and periodic
 * links. Each starts after its heading. */
#ifndef PUMICE_FORMATS_GMSH_ENTITIES_H
#define PUMICE_FORMATS_GMSH_ENTITIES_H

#include "formats/gmsh_contents.h"

void gmsh_read_names(struct stream *stream, struct gmsh *gmsh);
void gmsh_read_entities(struct stream *stream, struct gmsh *gmsh);
void gmsh_read_partitions(struct stream *stream, struct gmsh *gmsh);
void gmsh_read_periodic(struct stream *stream, struct gmsh *gmsh);

#endif
