"""Poisson problems with narrow boundary data, natural boundaries, singularities and users' meshes."""

import math
import random
from collections.abc import Callable, Sequence

import numpy

from frame import Case, Frame
from line import Array, graded, joined

SQUARE = [(-1.0, 1.0), (-1.0, 1.0)]


def rule(ends: tuple[float, float], marks: Sequence[float]) -> tuple[Array, Array]:
    """Gauss's, graded towards the marks."""
    breaks = numpy.array(joined(numpy.linspace(*ends, 41).tolist(), *(graded(mark, end, 1e-7, 9) for mark in marks for end in ends)))
    points, weights = numpy.polynomial.legendre.leggauss(4)
    halves = numpy.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + halves * (points + 1)).ravel(), (halves * weights).ravel()


def integral(density: Callable[[Array, Array], Array], sides: Sequence[tuple[float, float]], marks: Sequence[Sequence[float]] = ((), ())) -> float:
    (u, along), (v, across) = rule(sides[0], marks[0]), rule(sides[1], marks[1])
    return float(along @ density(u[:, None], v[None, :]) @ across)


def plane(draw: random.Random, sides: Sequence[tuple[float, float]], digits: float) -> Frame:
    """As a box, or as a user's mesh."""
    meshed = draw.random() < 0.35
    frame = Frame(draw, 2, turned=meshed, digits=digits)
    frame.relative_tolerance *= 10
    frame.fill(sides, meshed)
    return frame


def flux_strip(draw: random.Random) -> Case:
    """A unit flux between two points of the lower side: Re((z - b) log(z - b) - (z - a) log(z - a)) / pi."""
    sides = [(-1.0, 1.0), (0.0, draw.uniform(0.5, 2))]
    frame, width = plane(draw, sides, 6), 10 ** draw.uniform(-3.5, -0.3)
    a = draw.uniform(-0.8, 0.8 - width)
    b, bottom, flux = a + width, frame.side(1, False, sides[1]), frame.mass / frame.length
    if draw.random() < 0.5:
        frame.boundary(f"({bottom}) * (u > {a!r}) * (u < {b!r})", "neumann", value=repr(flux))
        frame.boundary(bottom, "neumann", value="0")
    else:
        frame.boundary(bottom, "neumann", value=f"{flux!r} * (abs(u - {(a + b) / 2!r}) < {width / 2!r})")
    parts = [f"((u - {x!r}) * log((u - {x!r})^2 + v^2) / 2 - v * atan2(abs(v), u - {x!r}))" for x in (a, b)]
    frame.problem.append("source = 0")
    energy = integral(lambda u, v: abs(numpy.log((u + 1j * v - b) / (u + 1j * v - a))) ** 2 / math.pi**2, sides, ((a, b), (0,)))
    return frame.poisson(f"({parts[1]} - {parts[0]}) / pi", energy)


def hot_spot(draw: random.Random) -> Case:
    """A narrow Gaussian value or flux on one side of a square, perhaps on top of a sine; by Fourier's series."""
    frame, natural = plane(draw, [(0, 1), (0, 1)], 5.5), draw.random() < 0.5
    center, width, sine = draw.uniform(0.2, 0.8), 10 ** draw.uniform(-3.7, -1.5), draw.choice([0, 0, 10 ** draw.uniform(-1, 1)])
    k = math.pi * numpy.arange(1.0, 4 / width)
    data = 2 * math.sqrt(math.pi) * width * numpy.exp(-((k * width / 2) ** 2)) * numpy.sin(k * center) + sine * (k < 4)
    stiffness = k / numpy.tanh(k)
    amplitudes = data / stiffness if natural else data
    formula = f"exp(-((u - {center!r}) / {width!r})^2) + {sine!r} * sin(pi * u)"
    frame.boundary(frame.side(1, False, (0, 1)), "neumann" if natural else "dirichlet", value=f"{frame.mass / frame.length if natural else 1!r} * ({formula})")
    points = [(center, 0.1), (draw.uniform(0.2, 0.8), draw.uniform(0.1, 0.8))]
    frame.sections += ["[output]", *(f"probe = {' '.join(map(repr, frame.place(point)))}" for point in points)]
    case = frame.poisson("", float((amplitudes**2 * stiffness).sum() / 2))
    case.probes = [float((amplitudes * numpy.sin(k * u) * numpy.exp(-k * v) * numpy.expm1(-2 * k * (1 - v)) / numpy.expm1(-2 * k)).sum()) for u, v in points]
    case.norm /= math.sqrt(frame.mass)  # in the plane, a value is off by about the error in energy
    return case


def wave_front(draw: random.Random) -> Case:
    """A steep front, straight or round, on top of a constant; with any kind of wall on each side."""
    frame, steepness, curved = plane(draw, SQUARE, 5.5), 10 ** draw.uniform(0.3, 1.7), draw.random() < 0.5
    for face in range(4):
        kind = draw.choice(["robin", "robin", "neumann", "dirichlet"] if face else ["robin"])
        frame.boundary(frame.side(face // 2, face % 2 == 1, SQUARE[0]), kind, frame.mass * 10 ** draw.uniform(-1, 4))
    place, offset = draw.uniform(-0.5, 0.5), draw.choice([0, 300, 10 ** draw.uniform(0, 5)])
    level = f"sqrt((u + 1.1)^2 + (v + 1.1)^2) - {1.5 + place!r}" if curved else f"0.6 * u + 0.8 * v - {place!r}"

    def density(u: Array, v: Array) -> Array:
        distance = numpy.hypot(u + 1.1, v + 1.1) - 1.5 - place if curved else 0.6 * u + 0.8 * v - place
        return numpy.array((steepness / (1 + (steepness * distance) ** 2)) ** 2)

    return frame.poisson(f"{offset!r} + atan({steepness!r} * ({level}))", integral(density, SQUARE))


def line_singularity(draw: random.Random) -> Case:
    """A power of the distance from a line, inside the square or along its side (Mitchell 2013, problems 7 and 10)."""
    frame, on_side = Frame(draw, 2, turned=False, digits=4), draw.random() < 0.25
    frame.relative_tolerance *= 30
    frame.box(SQUARE)
    power = draw.uniform(0.8, 2.5) if on_side else draw.uniform(1.1, 2.6)
    place, slope = (-1.0, 0.0) if on_side else (draw.uniform(-0.5, 0.5), draw.choice([0, draw.uniform(-0.6, 0.6)]))
    line = f"(u - {place!r} - {slope!r} * v)"

    def density(u: Array, v: Array) -> Array:
        distance = u - place - slope * v
        rise = power * abs(distance) ** (power - 1) * (distance > 0)
        return numpy.array(rise**2 + (slope * rise + math.pi / 2 * numpy.sin(math.pi * v / 2)) ** 2)

    singular = f"abs{line}^{power!r}" if on_side else f"if({line} > 0, abs{line}^{power!r}, 0)"
    return frame.poisson(f"cos(pi * v / 2) + {singular}", integral(density, SQUARE, ((place + 1e-12,), ())))


def junction(draw: random.Random) -> Case:
    """Re sqrt(z - a) turns from Dirichlet to Neumann at a point of the lower side."""
    sides, a = [(-1.0, 1.0), (0.0, draw.uniform(0.5, 2))], draw.uniform(-0.7, 0.7)
    frame, smooth = plane(draw, sides, 5), draw.choice([0, 10 ** draw.uniform(-1, 1.5)])
    frame.boundary(f"({frame.side(1, False, sides[1])}) * (u > {a!r})", "neumann", value="0")
    frame.problem.append("source = 0")
    energy = integral(lambda u, v: numpy.asarray(abs(0.5 / numpy.sqrt(u - a + 1j * v) + smooth * numpy.exp(u + 1j * v)) ** 2, float), sides, ((a,), (0,)))
    return frame.poisson(f"((u - {a!r})^2 + v^2)^0.25 * cos(atan2(abs(v), u - {a!r}) / 2) + {smooth!r} * exp(u) * cos(v)", energy)


def slit(draw: random.Random) -> Case:
    frame = Frame(draw, 2, digits=6)
    frame.origin = [0.0, 0.0]  # a cell at the tip must be far smaller than rounding would allow elsewhere
    frame.mesh(SQUARE, slit=True)
    frame.problem += ["source = 0"] * (draw.random() < 0.5)
    return frame.poisson("sqrt(s) * cos(atan2(v, -u) / 2)", 2 * math.asinh(1))


def harmonic(draw: random.Random) -> Case:
    """Its source is zero but for rounding, whether it is derived or written out."""
    sides, k = [(0.0, 1.0), (0.0, 1.0)], 10 ** draw.uniform(-0.5, 1.2)
    frame = plane(draw, sides, 8)
    frame.problem += [f"source = {frame.mass / frame.length**2!r} * exp({k!r} * u) * (sin(v)^2 + cos(v)^2 - 1)"] * (draw.random() < 0.3)
    return frame.poisson(f"exp({k!r} * u) * sin({k!r} * v + 1)", k * math.expm1(2 * k) / 2)


def singular_source(draw: random.Random) -> Case:
    """A power of the distance from a corner or an inner point, whose source need not be square-integrable."""
    dimension, power, notched = draw.choice([2, 2, 2, 3]), draw.uniform(0.5, 1.9), draw.random() < 0.5
    frame = Frame(draw, dimension, turned=False, digits=[5.5, 3.5][dimension - 2])
    frame.relative_tolerance *= 10
    low = -1.0 if notched else draw.choice([0.0, -1.0])
    frame.box([(low, 1.0)] * dimension)
    if notched:
        frame.box([(0, 1)] * dimension, "cut")
    # Each octant is a pyramid over each of its outer faces.
    face = integral(lambda p, q: (1 + p * p + (dimension == 3) * q * q) ** (power - 1), [(0, 1), (0, 1)])
    octants = 2**dimension - notched if low < 0 else 1
    return frame.poisson(f"s^{power!r}", octants * dimension * power**2 * face / (2 * power - 2 + dimension))


def boundary_layer(draw: random.Random) -> Case:
    """A strong reaction confines the solution to a layer at a wall of any kind."""
    sides, decay = [(0.0, 1.0), (0.0, 1.0)], 10 ** draw.uniform(0.5, 2.7)
    frame = plane(draw, sides, 5)
    frame.boundary(frame.side(0, False, sides[0]), draw.choice(["dirichlet", "neumann", "robin"]), frame.mass * 10 ** draw.uniform(-1, 3))
    frame.problem.append(f"reaction = {frame.mass * (decay / frame.length) ** 2!r}")
    return frame.poisson(f"exp(-{decay!r} * u) * cos(v)", decay * (0.5 + math.sin(2) / 4) * -math.expm1(-2 * decay))


FAMILIES = [flux_strip, hot_spot, wave_front, line_singularity, junction, slit, harmonic, singular_source, boundary_layer]
