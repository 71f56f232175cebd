"""Python functions as the library's callbacks.

A function takes x; x and y; or x, y and z, each an array over a batch of points. It returns an array
of as many values, or one number.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError
from ._library import DIFFERENTIABLE, FUNCTION, Handle, Reals

Function = Callable[..., ArrayLike]


@dataclass(frozen=True)
class Differentiable:
    """A function with its derivatives, for `exact` and for enrichments. `gradient` returns one
    array for each coordinate."""

    value: Function
    gradient: Callable[..., Sequence[ArrayLike]]
    laplacian: Function


def count_coordinates(function: Function) -> int:
    if isinstance(function, np.ufunc):
        return function.nin
    parameters = inspect.signature(function).parameters.values()
    if any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        return 3
    count = sum(parameter.default is parameter.empty and parameter.kind < parameter.VAR_POSITIONAL for parameter in parameters)
    if not 1 <= count <= 3:
        raise InputError(f"a function takes x; x and y; or x, y and z, but {function!r} takes {count} arguments")
    return count


def guarded(handle: Handle, call: Callable[..., None]) -> Callable[..., int]:
    """An exception cannot pass through C, so the handle keeps it until the library has returned."""
    failures = handle.failures

    def status_of(*arguments: Any) -> int:
        try:
            call(*arguments)
        except BaseException as failure:
            failures.append(failure)
            return 1
        return 0

    return status_of


def _fill(target: Reals, values: ArrayLike) -> None:
    given = np.asarray(values)
    if given.shape not in ((), target.shape) or given.dtype.kind not in "biuf":
        raise InputError(f"a function must return a real number for each of its {len(target)} points, not {given.dtype} of shape {given.shape}")
    target[...] = given


def as_callback(handle: Handle, function: Function | Differentiable) -> Any:
    """The caller must keep what this returns for as long as it may be called."""
    value = function.value if isinstance(function, Differentiable) else function
    used = count_coordinates(value)

    def evaluate(count: int, points: Any, values: Any, gradients: Any = None, laplacians: Any = None) -> None:
        def coordinates() -> Reals:  # afresh, since a function may change or keep them
            return np.ctypeslib.as_array(points, (count, 3)).T[:used].copy()

        with np.errstate(all="ignore"):  # the library asks for points at which there need be no value
            _fill(np.ctypeslib.as_array(values, (count,)), value(*coordinates()))
            if isinstance(function, Differentiable) and gradients:
                slopes = function.gradient(*coordinates())
                if len(slopes) != used:
                    raise InputError(f"a gradient must be a list of {used}, with an array for each coordinate")
                for axis, column in enumerate(np.ctypeslib.as_array(gradients, (count, 3)).T):
                    _fill(column, slopes[axis] if axis < used else 0)
            if isinstance(function, Differentiable) and laplacians:
                _fill(np.ctypeslib.as_array(laplacians, (count,)), function.laplacian(*coordinates()))

    prototype = DIFFERENTIABLE if isinstance(function, Differentiable) else FUNCTION
    return prototype(guarded(handle, lambda *arguments: evaluate(*arguments[:-1])))
