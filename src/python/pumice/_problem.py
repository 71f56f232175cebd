"""A problem from a file and from keywords."""

import os
from collections.abc import Iterator, Mapping
from ctypes import byref, c_void_p
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._callbacks import Differentiable, as_callback, count_coordinates
from ._errors import InputError, OutOfMemoryError
from ._library import FilePath, Handle, Reals, decode, encode, integer, library

MEGABYTE = 1e6

# The keys that may be given several times, and how deeply the lists of one value are nested.
_REPEATABLE = {"problem.nucleus": 1, "output.probe": 1, "domain.cut": 2}
_TELL_THE_DIMENSION = {"domain.box", "domain.mesh", "domain.dimension", "problem.nucleus", "problem.molecule"}


@dataclass(frozen=True)
class Mesh:
    """Quadrilaterals or hexahedra, for the keyword `mesh`. `vertices` has a row of coordinates for
    each vertex, and `cells` a row of their indices for each cell, in Gmsh's order. `faces` has such
    rows for each named part of the boundary."""

    vertices: ArrayLike
    cells: ArrayLike
    faces: Mapping[str, ArrayLike] = field(default_factory=dict)


def in_three_dimensions(points: Reals) -> Reals:
    padded = np.zeros((*points.shape[:-1], 3))
    padded[..., : points.shape[-1]] = points
    return padded


def as_integers(numbers: ArrayLike, what: str) -> NDArray[np.intc]:
    converted = np.ascontiguousarray(numbers, dtype=np.intc)
    if not np.array_equal(converted, numbers):
        raise InputError(f"{what} must be whole numbers")
    return converted


def _set_mesh(problem: Handle, mesh: Mesh) -> None:
    vertices, cells = np.asarray(mesh.vertices, dtype=float), as_integers(mesh.cells, "mesh: the cells")
    dimension = {4: 2, 8: 3}.get(cells.shape[1]) if cells.ndim == 2 else None
    if dimension is None or vertices.ndim != 2 or not dimension <= vertices.shape[1] <= 3:
        raise InputError(f"mesh: a cell needs 4 vertices in 2D or 8 in 3D, but the cells have the shape {cells.shape} and the vertices {vertices.shape}")
    problem.call("set_mesh", dimension, len(vertices), in_three_dimensions(vertices), len(cells), cells)
    for name, rows in mesh.faces.items():
        faces = as_integers(rows, "mesh: the faces")
        if faces.shape[1:] != (cells.shape[1] // 2,):
            raise InputError(f"mesh: each face of '{name}' needs {cells.shape[1] // 2} vertices")
        problem.call("add_faces", encode(name), len(faces), faces)


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, value), default=0) if isinstance(value, (list, tuple)) else 0


def _as_text(key: str, value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return (", " if _depth(value) > 1 else " ").join(_as_text(key, item) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (int, float)):
        return repr(value)
    raise InputError(f"{key}: a value is a text, a number, a list or a function, not {value!r}")


def _plain(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, (list, tuple)) else value


def _set(problem: Handle, key: str, value: Any) -> None:
    if isinstance(value, Mesh) and key == "domain.mesh":
        _set_mesh(problem, value)
    elif callable(value) or isinstance(value, Differentiable):
        problem.kept.append(callback := as_callback(problem, value))
        problem.call("set_function" if callable(value) else "set_differentiable", encode(key), callback, None)
    else:
        value = _plain(value)
        several = key in _REPEATABLE and isinstance(value, list) and (_depth(value) > _REPEATABLE[key] or all(isinstance(item, str) for item in value))
        for item in value if several and value else [value]:
            problem.call("set", encode(key), encode("" if item is None else _as_text(key, item)))


def _flatten(keys: Mapping[str, Any], section: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in keys.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{section}{key}.")
        elif section or "." in key:
            yield section + key, value
        else:
            yield f"{decode(library.pum_section_of(encode(key)) or b'problem')}.{key}", value


def describe(file: FilePath | None, keys: Mapping[str, Any], threads: int = 0, memory: float = 0) -> Handle:
    address = c_void_p()
    if library.pum_problem_create(byref(address)) != 0:
        raise OutOfMemoryError("out of memory")
    problem = Handle("problem", address.value)
    if file is not None:
        problem.call("read", encode(file))
    settings = dict(_flatten(keys))
    for key, value in settings.items():
        _set(problem, key, value)

    # As a formula does, a function tells the dimension by the coordinates that it uses.
    functions = [value.value if isinstance(value, Differentiable) else value for value in settings.values()]
    if file is None and not _TELL_THE_DIMENSION & settings.keys() and any(map(callable, functions)):
        _set(problem, "domain.dimension", max(count_coordinates(function) for function in functions if callable(function)))
    if not 0 <= memory < 1e12:
        raise InputError(f"memory: needs a number of megabytes, not {memory}")
    problem.call("set_threads", integer(threads, "threads"))
    problem.get("set_memory_limit", round(memory * MEGABYTE))
    return problem
