"""The library's failures as exceptions, which carry its messages."""


class Error(Exception):
    """Any failure of Pumice's."""


class InputError(Error, ValueError):
    """A file, key, value or argument is wrong."""


class SolverError(Error, RuntimeError):
    """The numerical method failed."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed."""


class LimitError(Error, RuntimeError):
    """Not even one cycle, or not this step, fits within the limits."""


class OutputError(Error, OSError):
    """A file could not be written."""


class LimitWarning(UserWarning):
    """A run ended before it met its tolerance."""


BY_STATUS: dict[int, type[Error]] = {1: InputError, 2: SolverError, 3: OutOfMemoryError, 4: LimitError, 7: OutputError}
