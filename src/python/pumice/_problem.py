"""A problem from a file and from keywords."""

import os
from collections.abc import Iterator, Mapping
from ctypes import byref, c_void_p
from typing import Any

import numpy as np

from ._callbacks import Differentiable, as_callback, count_coordinates
from ._errors import InputError, OutOfMemoryError
from ._library import FilePath, Handle, decode, encode, integer, library
from ._mesh import Mesh, set_mesh

MEGABYTE = 1e6

# The keys that may be given several times, and how deeply the lists of one value are nested.
_REPEATABLE = {"problem.nucleus": 1, "output.probe": 1, "domain.cut": 2}
_TELL_THE_DIMENSION = {"domain.box", "domain.mesh", "domain.dimension", "problem.nucleus", "problem.molecule"}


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
        set_mesh(problem, value)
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
