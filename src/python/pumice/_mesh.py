"""A mesh from arrays."""

from collections.abc import Mapping
from ctypes import byref, c_int
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._library import Handle, Reals, as_integers, encode, in_three_dimensions, integer, library

# Gmsh's numbers, by the dimension and the number of corners.
_STRAIGHT_TYPES = {(1, 2): 1, (2, 3): 2, (2, 4): 3, (3, 4): 4, (3, 8): 5, (3, 6): 6}
_CORNERS_OF_FACES = {1: (1,), 2: (2,), 3: (3, 4)}


@dataclass(frozen=True)
class Mesh:
    """For the keyword `mesh`. `vertices` has a row of coordinates for each vertex, and `cells` a row
    of their indices for each straight cell, in Gmsh's order. For mixed or curved cells, it is a
    dictionary of such arrays by Gmsh's numbers for their types.

    `faces` has rows of corners for each named part of the boundary, and `regions` the indices of the
    cells of each named region, counted through all the arrays."""

    vertices: ArrayLike
    cells: ArrayLike | Mapping[int, ArrayLike]
    faces: Mapping[str, ArrayLike] = field(default_factory=dict)
    regions: Mapping[str, ArrayLike] = field(default_factory=dict)


def _by_type(mesh: Mesh, vertices: Reals) -> dict[int, NDArray[np.intc]]:
    if isinstance(mesh.cells, Mapping):
        return {integer(kind, "mesh: the type"): as_integers(rows, "mesh: the cells") for kind, rows in mesh.cells.items()}
    cells = as_integers(mesh.cells, "mesh: the cells")
    dimension = 1 + int(max(np.flatnonzero(np.ptp(vertices, axis=0)), default=0))
    if cells.ndim != 2 or (dimension, cells.shape[1]) not in _STRAIGHT_TYPES:
        raise InputError(f"mesh: cells of the shape {cells.shape} are no straight cells in {dimension}D; for curved ones, give a dictionary by their types")
    return {_STRAIGHT_TYPES[dimension, cells.shape[1]]: cells}


def set_mesh(problem: Handle, mesh: Mesh) -> None:
    vertices = np.asarray(mesh.vertices, dtype=float)
    vertices = vertices[:, np.newaxis] if vertices.ndim == 1 else vertices
    if vertices.ndim != 2 or vertices.shape[1] > 3 or vertices.size == 0:
        raise InputError(f"mesh: each vertex needs a row of up to 3 coordinates, but their shape is {vertices.shape}")
    blocks, dimension = _by_type(mesh, vertices), c_int()
    for kind, rows in blocks.items():
        nodes = library.pum_cell_nodes(kind, byref(dimension))
        if rows.shape[1:] != (nodes,):
            raise InputError(f"mesh: each cell of type {kind} needs a row of {nodes} nodes" if nodes else f"mesh: cells of type {kind} cannot be used")
    types = np.repeat(np.array(list(blocks), np.intc), np.array([len(rows) for rows in blocks.values()], int))
    if len(types) == 0:
        raise InputError("mesh: there are no cells")
    cells = np.concatenate([rows.ravel() for rows in blocks.values()])
    problem.call("set_cells", dimension, len(vertices), in_three_dimensions(vertices), len(types), types, cells)

    corners = _CORNERS_OF_FACES[dimension.value]
    for name, listed in mesh.faces.items():
        faces = as_integers(listed, "mesh: the faces")
        if faces.ndim != 2 or faces.shape[1] not in corners:
            raise InputError(f"mesh: each face of '{name}' needs a row of {' or '.join(map(str, corners))} vertices")
        problem.call("add_faces", encode(name), len(faces), np.pad(faces, ((0, 0), (0, corners[-1] - faces.shape[1])), constant_values=-1))
    for name, listed in mesh.regions.items():
        indices = as_integers(listed, "mesh: the cells of a region")
        problem.call("add_region", encode(name), indices.size, indices)
