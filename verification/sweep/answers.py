"""Eigenvalues from methods that share nothing with Pumice. The mass is 1 throughout."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy
from numpy.polynomial import laguerre


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """By bisection, of a function that is negative at `low` and positive at `high`."""
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return (low + high) / 2


def sums(spectra: Sequence[Sequence[float]]) -> list[float]:
    """The spectrum of a problem that separates."""
    return sorted(sum(levels) for levels in itertools.product(*spectra))


def angular_constant(p: float, b: float, m: int, nodes: int) -> float:
    degrees = numpy.arange(m, m + 48.0)
    steps = numpy.sqrt((degrees[1:] ** 2 - m * m) / (4 * degrees[1:] ** 2 - 1))
    eta = numpy.diag(steps, 1) + numpy.diag(steps, -1)
    matrix = numpy.diag(degrees * (degrees + 1)) - p * p * eta @ eta - b * eta
    return float(numpy.linalg.eigvalsh(matrix[:-1, :-1])[nodes])


LAGUERRE_POINTS, LAGUERRE_WEIGHTS = laguerre.laggauss(48)
LAGUERRE = laguerre.lagvander(LAGUERRE_POINTS, 35)
LAGUERRE_SLOPES = LAGUERRE / 2 - numpy.cumsum(LAGUERRE, axis=1)  # of exp(-x / 2) L_k(x), over exp(-x / 2)


def radial_constant(p: float, a: float, m: int, nodes: int) -> float:
    xi = 1 + LAGUERRE_POINTS / (2 * p)
    weights = LAGUERRE_WEIGHTS * (xi * xi - 1) ** m
    mass = LAGUERRE.T * weights @ LAGUERRE
    matrix = LAGUERRE_SLOPES.T * (4 * p * p * (xi * xi - 1) * weights) @ LAGUERRE_SLOPES
    matrix += LAGUERRE.T * ((p * p * xi * xi - a * xi - m * (m + 1)) * weights) @ LAGUERRE
    inverse = numpy.linalg.inv(numpy.linalg.cholesky(mass))
    return float(numpy.linalg.eigvalsh(inverse @ matrix @ inverse.T)[nodes])


def two_centres(first: float, second: float, distance: float) -> list[float]:
    """The lowest four, by the Ritz method on the two equations of prolate spheroidal coordinates.
    With p^2 = -E R^2 / 2, an eigenvalue is where their separation constants cancel."""
    a, b = distance * (first + second), distance * (first - second)
    levels = []
    for m, radial, angular in (0, 0, 0), (0, 0, 1), (0, 0, 2), (0, 0, 3), (0, 1, 0), (0, 1, 1), (1, 0, 0), (1, 0, 1):
        p = root(lambda p: radial_constant(p, a, m, radial) + angular_constant(p, b, m, angular), a / 16, a)
        levels += [-2 * (p / distance) ** 2] * (2 if m else 1)
    return sorted(levels)[:4]


def steps(layers: Sequence[tuple[float, float]], count: int) -> list[float]:
    """Of a potential that is constant on each (width, height) layer, between two walls. By Sturm's
    theorem, the number of eigenvalues below E is that of the nodes of the solution from one wall."""

    def nodes(energy: float) -> int:
        value, slope, total = 0.0, 1.0, 0
        for width, height in layers:
            k = math.sqrt(2 * abs(energy - height)) + 1e-150
            if energy > height:
                phase = math.atan2(k * value, slope) % math.pi + k * width
                value, slope = math.sin(phase), k * math.cos(phase)
                total += int(phase / math.pi)
            else:
                rising, falling = value + slope / k, (value - slope / k) * math.exp(-2 * k * width)
                total += value * (rising + falling) < 0
                value, slope = rising + falling, k * (rising - falling)
        return total

    low = min(height for _, height in layers)
    high = max(height for _, height in layers) + (math.pi * count / sum(width for width, _ in layers)) ** 2
    return [root(lambda energy: nodes(energy) - k - 0.5, low, high) for k in range(count)]


def quartic(separation: float, count: int) -> list[float]:
    """Of (x^2 - separation^2)^2, in the oscillator's eigenfunctions."""
    size, frequency = 240, 4
    ladder = numpy.diag(numpy.sqrt(numpy.arange(1.0, size)), 1)
    x, slope = (ladder + ladder.T) / math.sqrt(2 * frequency), (ladder - ladder.T) * math.sqrt(frequency / 2)
    shifted = x @ x - separation**2 * numpy.eye(size)
    return [float(value) for value in numpy.linalg.eigvalsh((shifted @ shifted - slope @ slope / 2)[:-4, :-4])[:count]]


def round_well(depth: float) -> float:
    """The ground state of a circular well of radius 1, where k J1(k) / J0(k) = q K1(q) / K0(q)."""
    angle, t = (numpy.arange(200) + 0.5) * math.pi / 200, (numpy.arange(400) + 0.5) / 40

    def mismatch(k: float) -> float:
        q = math.sqrt(2 * depth - k * k)
        inside = numpy.cos(angle - k * numpy.sin(angle)).sum() / numpy.cos(k * numpy.sin(angle)).sum()
        decay = numpy.exp(-q * numpy.cosh(t))
        return float(k * inside - q * (decay * numpy.cosh(t)).sum() / decay.sum())

    return root(mismatch, 0, min(2.4048, math.sqrt(2 * depth))) ** 2 / 2 - depth
