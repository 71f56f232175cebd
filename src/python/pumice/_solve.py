"""A whole run, which Ctrl-C can end."""

import threading
import warnings
from collections.abc import Callable
from ctypes import byref, c_void_p
from typing import Any

from ._callbacks import guarded
from ._errors import LimitWarning
from ._library import PROGRESS, FilePath, Handle, encode, library
from ._problem import describe
from ._solution import Solution

# A signal that reaches another thread does not wake the main one, so it looks this often, in seconds.
WAKING = 0.1


def _interruptibly(problem: Handle, work: Callable[[], None]) -> None:
    """Python handles signals only on its main thread, and not while that is in C. So the work goes to
    another, which keeps all that it needs alive if a second Ctrl-C leaves it behind."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    done = threading.Event()

    def run() -> None:
        try:
            work()
        except BaseException as failure:
            problem.failures.append(failure)
        done.set()

    worker = threading.Thread(target=run, name="pumice")
    try:
        worker.start()
        while not done.wait(WAKING):
            pass
    finally:
        problem.get("cancel")  # which is harmless if the work is done
        if worker.is_alive():
            worker.join()


def _set_progress(problem: Handle, progress: Callable[[Solution], object]) -> None:
    def tell(address: int, _context: None) -> None:
        borrowed = Handle("solution", address, owned=False)
        try:
            progress(Solution(borrowed))
        finally:
            borrowed.address = None

    problem.kept.append(callback := PROGRESS(guarded(problem, tell)))
    problem.get("set_progress", callback, None)


def solve(
    file: FilePath | None = None, /, *, restart: Solution | FilePath | None = None, threads: int = 0, memory: float = 0,
    progress: Callable[[Solution], object] | None = None, **keys: Any,
) -> Solution:
    """Solves the problem of a file, of keywords, or of both.

    A keyword is a key of the problem file, as in `tolerance=1e-6`, or a section as a dictionary, as in
    `constants={"bond": 2}` and `boundary={"left": {"type": "neumann"}}`. Where a formula may stand,
    so may a function of arrays, such as `lambda x, y: x**2 + y**2`.

    `restart` is a solution, or its file, to start from. `memory` is a limit in megabytes. `progress` is
    called after each cycle. A run that a limit ends gives its last cycle, with a LimitWarning.
    """
    problem = describe(file, keys, threads, memory)
    previous = restart if restart is None or isinstance(restart, Solution) else load(restart)
    if progress is not None:
        _set_progress(problem, progress)
    results: list[tuple[int, Solution]] = []

    def work() -> None:
        address = c_void_p()
        status = library.pum_solve_from(problem.address, previous and previous._handle.address, byref(address))
        results.append((status, Solution(Handle("solution", address.value, problem))))

    _interruptibly(problem, work)
    problem.check(results[0][0] if results else 0)
    solution = results[0][1]
    if solution.status == "limit":
        warnings.warn(solution.reason, LimitWarning, stacklevel=2)
    return solution


def load(path: FilePath) -> Solution:
    """A solution that Solution.save() or `pumice solve --save` has saved."""
    problem, address = describe(None, {}), c_void_p()
    problem.check(library.pum_solution_load(problem.address, encode(path), byref(address)))
    return Solution(Handle("solution", address.value))
