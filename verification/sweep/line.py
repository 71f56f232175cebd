"""Sturm-Liouville problems by spectral elements: -(w a u')' + w V u = lambda w u on a line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy
from numpy.polynomial import legendre
from numpy.typing import NDArray

Array = NDArray[numpy.float64]
Function = Callable[[Array], Array]
FIXED = float("inf")


@dataclass
class Line:
    breaks: Sequence[float]  # the ends of the elements, on each of which the coefficients are smooth
    potential: Function
    diffusion: Function = lambda x: 0 * x + 0.5
    weight: Function = lambda x: 0 * x + 1
    alphas: tuple[float, float] = (FIXED, FIXED)  # of a du/dn + alpha u = 0 at the two ends
    periodic: bool = False


def ritz_values(line: Line, degree: int, count: int) -> Array:
    """With Lagrange polynomials at Chebyshev points. The pencil is inverted about a shift, so that
    small elements cost the low eigenvalues no digits."""
    points, weights = legendre.leggauss(degree + 8)
    lagrange = numpy.linalg.inv(legendre.legvander(-numpy.cos(numpy.pi * numpy.arange(degree + 1) / degree), degree))
    values = legendre.legvander(points, degree) @ lagrange
    slopes = legendre.legvander(points, degree - 1) @ legendre.legder(lagrange)
    size = degree * (len(line.breaks) - 1) + (not line.periodic)
    stiffness, mass = numpy.zeros((size, size)), numpy.zeros((size, size))
    for k, (low, high) in enumerate(zip(line.breaks, line.breaks[1:])):
        half, own = (high - low) / 2, (k * degree + numpy.arange(degree + 1)) % size
        x = low + half * (points + 1)
        w, block = half * weights * line.weight(x), numpy.ix_(own, own)
        stiffness[block] += slopes.T * (w * line.diffusion(x) / half**2) @ slopes + values.T * (w * line.potential(x)) @ values
        mass[block] += values.T * w @ values
    keep = numpy.ones(size, dtype=bool)
    for end, alpha in zip((0, -1), (0.0, 0.0) if line.periodic else line.alphas):
        keep[end] = alpha != FIXED
        stiffness[end, end] += alpha if keep[end] else 0
    stiffness, mass, shift = stiffness[keep][:, keep], mass[keep][:, keep], -1.0
    while True:
        try:
            numpy.linalg.cholesky(stiffness - shift / 2 * mass)
            break
        except numpy.linalg.LinAlgError:
            shift *= 4
    inverse = numpy.linalg.inv(numpy.linalg.cholesky(stiffness - shift * mass))
    return numpy.array(shift + 1 / numpy.linalg.eigvalsh(inverse @ mass @ inverse.T)[: -count - 1 : -1])


def levels(line: Line, count: int) -> tuple[list[float], float]:
    """The lowest eigenvalues, and how far they may be off: what four more degrees changed."""
    rough, fine = ritz_values(line, 12, count), ritz_values(line, 16, count)
    return [float(value) for value in fine], float(abs(rough - fine).max() + 1e-11 * (1 + abs(fine).max()))


def even(low: float, high: float, longest: float) -> list[float]:
    return [float(x) for x in numpy.linspace(low, high, 2 + int((high - low) / longest))]


def graded(start: float, end: float, first: float, longest: float) -> list[float]:
    """From `start` towards `end`, in either direction, with elements that double in length."""
    distances = [0.0]
    while distances[-1] + 1.5 * min(first, longest) < abs(end - start):
        distances.append(distances[-1] + min(first, longest))
        first *= 2
    return [start + (distance if end > start else -distance) for distance in distances] + [end]


def joined(*parts: Sequence[float]) -> list[float]:
    return sorted({x for part in parts for x in part})
