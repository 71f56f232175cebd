"""The adaptive loop in separate calls, with its matrices for SciPy."""

from ctypes import POINTER, byref, c_double, c_int, c_int64, c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._library import FilePath, Handle, Reals, as_integers, integer, library
from ._problem import describe
from ._solution import Solution

KEEP, SPLIT = 0, -1
"""A cell's mark is one of these, or a number of degrees to add."""

_OPERATOR, _MASS, _TRANSPOSE = 0, 1, 2


class Steps:
    """A cycle is assemble(), solve() or accept(), estimate() and refine(). The arguments are those of solve()."""

    def __init__(self, file: FilePath | None = None, /, *, threads: int = 0, memory: float = 0, **keys: Any) -> None:
        problem, address = describe(file, keys, threads, memory), c_void_p()
        problem.check(library.pum_steps_create(problem.address, byref(address)))
        self._handle = Handle("steps", address.value, problem)

    @property
    def cells(self) -> int:
        return int(self._handle.get("cells"))

    @property
    def unknowns(self) -> int:
        count = c_int()
        self._handle.call("space", byref(count))
        return count.value

    @property
    def solution(self) -> Solution:
        """The cycles that have been estimated. Its status is "running" until the stopping rule is met."""
        return Solution(Handle("solution", self._handle.get("solution"), self._handle, owned=False))

    def centers(self) -> Reals:
        """Three coordinates for each cell."""
        centers = np.empty((self.cells, 3))
        for cell, center in enumerate(centers):
            self._handle.call("cell", cell, center, None, None)
        return centers

    def assemble(self) -> None:
        self._handle.call("space", None)
        self._handle.call("assemble")

    def _triangle(self, which: int) -> Any:
        import scipy.sparse

        starts, rows, values = POINTER(c_int64)(), POINTER(c_int64)(), POINTER(c_double)()
        self._handle.call("matrix", which, byref(starts), byref(rows), byref(values))
        size = self.unknowns
        if size == 0:
            return scipy.sparse.csc_array((0, 0))
        arrays = (np.ctypeslib.as_array(array, (count,)) for array, count in ((values, starts[size]), (rows, starts[size]), (starts, size + 1)))
        return scipy.sparse.csc_array(tuple(arrays), shape=(size, size), copy=True)

    def _matrix(self, which: int, transpose: int) -> Any:
        import scipy.sparse

        return scipy.sparse.csc_array(self._triangle(which) + scipy.sparse.triu(self._triangle(transpose), 1).T)

    def operator(self) -> Any:
        """The Hamiltonian or the stiffness matrix, whole, as a scipy.sparse.csc_array."""
        return self._matrix(_OPERATOR, _TRANSPOSE)

    def mass(self) -> Any:
        """The mass matrix of an eigenproblem, likewise."""
        return self._matrix(_MASS, _MASS)

    def load(self) -> Reals:
        """The right-hand side of a Poisson problem."""
        load = np.empty(self.unknowns)
        self._handle.call("load", load)
        return load

    def solve(self) -> None:
        self._handle.call("solve")

    def accept(self, vectors: ArrayLike) -> None:
        """Takes your own result in place of solve(): a vector, or a column for each state, as SciPy gives them."""
        given, shape = np.asarray(vectors, dtype=float), (self.unknowns, int(self._handle.get("states")))
        if given.shape != shape and (*given.shape, 1) != shape:
            raise InputError(f"the vectors need the shape {shape}, not {given.shape}")
        self._handle.call("accept", np.ascontiguousarray(given.T))

    def vector(self, state: int = 0) -> Reals:
        vector = np.empty(self.unknowns)
        self._handle.call("vector", integer(state, "state"), vector)
        return vector

    def estimate(self) -> Reals:
        """Adds the cycle to the solution, and returns each cell's share of eta squared."""
        indicators = np.empty(self.cells)
        self._handle.call("estimate", indicators)
        return indicators

    def mark(self) -> NDArray[np.intc]:
        """The marks that the problem's method would give."""
        marks = np.empty(self.cells, dtype=np.intc)
        self._handle.call("mark", marks)
        return marks

    def refine(self, marks: ArrayLike | None = None) -> None:
        """Starts the next cycle, by those marks or else by the method's own."""
        given = self.mark() if marks is None else as_integers(marks, "the marks")
        if given.shape != (self.cells,):
            raise InputError(f"there must be a mark for each of the {self.cells} cells, not the shape {given.shape}")
        self._handle.call("refine", given)
