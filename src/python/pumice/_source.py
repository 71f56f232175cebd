"""A manufactured solution as source code."""

from ctypes import byref, c_char_p
from typing import Any

from ._library import FilePath, encode, library
from ._problem import describe


def source_code(file: FilePath | None = None, /, *, language: str = "python", **keys: Any) -> str:
    """The functions exact, exact_gradient and source, in "c", "fortran" or "python". The problem is given as to solve()."""
    problem, code = describe(file, keys), c_char_p()
    problem.check(library.pum_manufacture_code(problem.address, encode(language), byref(code)))
    return (code.value or b"").decode()
