"""Problems with a tensor, a velocity, a negative reaction, a vanishing diffusion or a weight. Where a
source is given beside the exact solution, it is from a closed form."""

import math
import random
from collections.abc import Callable, Sequence
from typing import Any

import numpy
from scipy import special

import line
from boundaries import integral, plane, rule
from frame import Case, Frame
from line import Array

UNIT = [(0.0, 1.0), (0.0, 1.0)]
Field = Callable[[Any, Any], Any]  # of real or complex arrays


def add_velocity(frame: Frame, own: Sequence[str]) -> None:
    """For a diffusion of 1, along the problem's own axes."""
    for name, column in zip("xyz", frame.axes.T):
        terms = " + ".join(f"{float(a)!r} * ({part})" for a, part in zip(column, own) if a != 0)
        frame.problem.append(f"velocity_{name} = {frame.mass / frame.length!r} * ({terms})")


def add_reaction(frame: Frame, formula: str) -> None:
    frame.problem.append(f"reaction = {frame.mass / frame.length**2!r} * ({formula})")


def energy(field: Field, reaction: float = 0, marks: Sequence[Sequence[float]] = ((), ()), tensor: Array = numpy.eye(2), weight: Field = lambda u, v: 1 + 0 * u) -> float:
    """On the unit square, by complex steps."""
    step = 1e-30

    def density(u: Array, v: Array) -> Array:
        p, q = field(u + 1j * step, v + 0j).imag / step, field(u + 0j, v + 1j * step).imag / step
        return numpy.array(weight(u, v) * (tensor[0, 0] * p**2 + 2 * tensor[0, 1] * p * q + tensor[1, 1] * q**2) + abs(reaction) * field(u, v) ** 2)

    return integral(density, UNIT, marks)


def layer_on_a_line(draw: random.Random) -> Case:
    """-u'' + P u' = P, which is 0 at both ends."""
    frame, peclet = Frame(draw, 1, turned=False), 10 ** draw.uniform(0.5, 7)
    frame.box([(0, 1)])
    add_velocity(frame, [repr(peclet)])
    frame.problem.append(f"source = {peclet * frame.mass / frame.length**2!r}")
    exact = f"u - (exp({peclet!r} * (u - 1)) - {math.exp(-peclet)!r}) / {-math.expm1(-peclet)!r}"
    return frame.poisson(exact, peclet / 2 / math.tanh(peclet / 2) - 1)


def outflow_layers(draw: random.Random) -> Case:
    """Each factor solves the equation along its own axis."""
    frame = plane(draw, UNIT, 6)
    a, b = (10 ** draw.uniform(0.5, 2.5 if frame.cells else 5) for _ in range(2))
    add_velocity(frame, [repr(a), repr(b)])
    frame.problem.append("source = 0")
    norm = energy(lambda u, v: (1 - numpy.exp(a * (u - 1))) * (1 - numpy.exp(b * (v - 1))), marks=((1,), (1,)))
    return frame.poisson(f"(1 - exp({a!r} * (u - 1))) * (1 - exp({b!r} * (v - 1)))", norm)


def plume(draw: random.Random) -> Case:
    """It widens as it is carried along a wall, or through the middle."""
    frame = plane(draw, UNIT, 6)
    peclet, middle = 10 ** draw.uniform(1, 3 if frame.cells else 4.5), draw.choice([0, draw.uniform(0.2, 0.8)])
    add_velocity(frame, [repr(peclet), "0"])
    if draw.random() < 0.5:
        frame.boundary(frame.side(0, True, (0, 1)), "neumann")
    norm = energy(lambda u, v: numpy.exp(-peclet * (v - middle) ** 2 / (4 * (u + 0.3))) / numpy.sqrt(u + 0.3), marks=((), (middle,)))
    return frame.poisson(f"exp(-{peclet!r} * (v - {middle!r})^2 / (4 * (u + 0.3))) / sqrt(u + 0.3)", norm)


def whirl(draw: random.Random) -> Case:
    """A flow that turns and spreads, between walls of any kind; all Neumann ones leave a constant free."""
    frame, speed, spread = plane(draw, UNIT, 7), 10 ** draw.uniform(0, 2.5), draw.uniform(-8, 8)
    add_velocity(frame, [f"{speed!r} * (0.5 - v) + {spread!r} * u", f"{speed!r} * (u - 0.5)"])
    kind = draw.choice(["dirichlet", "neumann", "robin"])
    frame.boundary(draw.choice(["1", frame.side(1, False, (0, 1))]), kind, alpha=frame.mass * draw.uniform(0.2, 5))
    k = draw.uniform(1, 9)
    return frame.poisson(f"sin({k!r} * u + v) * exp(v)", energy(lambda u, v: numpy.sin(k * u + v) * numpy.exp(v)))


def near_resonance(draw: random.Random) -> Case:
    """-u'' - k^2 u = 1, which is 0 at both ends, with k near one of its levels."""
    frame = Frame(draw, 1, turned=False, digits=6)
    k = math.pi * draw.randint(1, 40) * (1 + draw.choice([-1, 1]) * 10 ** draw.uniform(-5, -1))
    frame.box([(0, 1)])
    add_reaction(frame, repr(-k * k))
    frame.problem.append(f"source = {frame.mass / frame.length**2!r}")
    u, weights = rule((0, 1), numpy.linspace(0.05, 0.95, 19).tolist())
    value, slope = (numpy.cos(k * (u - 0.5)) / math.cos(k / 2) - 1) / k**2, numpy.sin(k * (u - 0.5)) / math.cos(k / 2) / k
    norm = float(weights @ (slope**2 + (1 if k > math.pi else -1) * k * k * value**2))
    return frame.poisson(f"(cos({k!r} * (u - 0.5)) / {math.cos(k / 2)!r} - 1) / {k * k!r}", norm)


def waves(draw: random.Random) -> Case:
    """A cylindrical wave, whose centre may lie just outside. Half are near a level of the square."""
    frame, k = plane(draw, UNIT, 6), draw.uniform(5, 40)
    if draw.random() < 0.5:
        k = math.pi * math.hypot(draw.randint(2, 7), draw.randint(1, 7)) * (1 + draw.choice([-1, 1]) * 10 ** draw.uniform(-4, -2))
    outside = draw.random() < 0.5
    a, b = -(10 ** draw.uniform(-2, 0)) if outside else draw.uniform(0, 1), draw.uniform(0, 1)
    add_reaction(frame, repr(-k * k))
    frame.problem.append("source = 0")
    zeroth, first = (special.y0, special.y1) if outside else (special.j0, special.j1)
    norm = integral(lambda u, v: numpy.array(k * k * (zeroth(k * numpy.hypot(u - a, v - b)) ** 2 + first(k * numpy.hypot(u - a, v - b)) ** 2)), UNIT, ((0,), (b,)))
    return frame.poisson(f"bessel{'y' if outside else 'j'}(0, {k!r} * sqrt((u - {a!r})^2 + (v - {b!r})^2))", norm)


def anisotropy(draw: random.Random) -> Case:
    """A point source just outside, under a turned tensor."""
    frame, ratio, angle = plane(draw, UNIT, 6), 10 ** draw.uniform(0, 3), draw.choice([0, draw.uniform(0, math.pi)])
    turn = numpy.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    tensor = turn @ numpy.diag([1, ratio]) @ turn.T
    (p, q), (_, r) = numpy.linalg.inv(tensor).tolist()
    a, b = -(10 ** draw.uniform(-1.5, 0)), draw.uniform(0, 1)
    in_space = frame.mass * frame.axes.T @ tensor @ frame.axes
    frame.problem += ["source = 0", *(f"diffusion_{name} = {float(in_space[i, j])!r}" for name, i, j in (("xx", 0, 0), ("xy", 0, 1), ("yy", 1, 1)))]
    if draw.random() < 0.5:
        frame.boundary(frame.side(0, draw.random() < 0.5, (0, 1)), "neumann")
    norm = energy(lambda u, v: numpy.log(p * (u - a) ** 2 + 2 * q * (u - a) * (v - b) + r * (v - b) ** 2), marks=((0,), (b,)), tensor=tensor)
    return frame.poisson(f"log({p!r} * (u - {a!r})^2 + {2 * q!r} * (u - {a!r}) * (v - {b!r}) + {r!r} * (v - {b!r})^2)", norm, diffusion="")


def anisotropic_layer(draw: random.Random) -> Case:
    """Along one axis the diffusion is so weak that the data of a wall reach only a thin layer."""
    frame, ratio, k = Frame(draw, 2, turned=False, digits=6), 10 ** draw.uniform(1, 7), math.pi * draw.randint(1, 4)
    decay = k * math.sqrt(ratio)
    frame.box(UNIT)
    frame.problem += [f"diffusion_xx = {frame.mass!r}", f"diffusion_yy = {frame.mass / ratio!r}", f"source = {2 * frame.mass / frame.length**2!r}"]
    norm = energy(lambda u, v: u * (1 - u) + numpy.sin(k * u) * numpy.exp(-decay * v), marks=((), (0,)), tensor=numpy.diag([1, 1 / ratio]))
    return frame.poisson(f"u * (1 - u) + sin({k!r} * u) * exp(-{decay!r} * v)", norm, diffusion="")


def on_the_axis(draw: random.Random, dimension: int, digits: float) -> Frame:
    """A diffusion that vanishes on a wall needs that wall to lie exactly there."""
    frame = Frame(draw, dimension, turned=False, digits=digits)
    frame.origin[0] = 0.0
    return frame


def axisymmetric(draw: random.Random) -> Case:
    """A point charge on the axis, just beyond the cylinder."""
    frame, b = on_the_axis(draw, 2, 6), -(10 ** draw.uniform(-2, 0))
    frame.box(UNIT)
    frame.boundary(frame.side(0, False, (0, 1)), "neumann", value="0")
    frame.problem.append("source = 0")
    norm = energy(lambda u, v: 1 / numpy.sqrt(u**2 + (v - b) ** 2), marks=((0,), (0,)), weight=lambda u, v: u)
    return frame.poisson(f"1 / sqrt(u^2 + (v - {b!r})^2)", norm, diffusion="u")


def drum(draw: random.Random) -> Case:
    """The levels of a disc or a cylinder that have one angular momentum."""
    frame, order, height = on_the_axis(draw, draw.choice([1, 2]), 7), draw.randint(0, 3), draw.uniform(0.5, 2)
    frame.box([(0, 1), (0, height)][: frame.dimension])
    frame.problem.append("weight = u")
    frame.potential(f"{order**2 / 2!r} / u" if order else "0")
    if order == 0:
        frame.boundary(frame.side(0, False, (0, 1)), "neumann")
    along = [(math.pi * k / height) ** 2 for k in range(1, 9)] if frame.dimension == 2 else [0]
    return frame.eigenproblem(sorted((float(zero) ** 2 + more) / 2 for zero in special.jn_zeros(order, 8) for more in along), 6, 1e-12, mass="1 / u")


def radial(draw: random.Random) -> Case:
    """Hydrogen, an oscillator or a well with a wall, along the radius."""
    frame, momentum, kind = on_the_axis(draw, 1, 8), draw.randint(0, 2), draw.randrange(3)
    depth, reach = 10 ** draw.uniform(0, 2), (60, 9, 4)[kind] * draw.uniform(0.5, 1.5)
    formulas: list[line.Function] = [lambda x: -1 / x, lambda x: x * x / 2, lambda x: -depth * (x < 1)]
    frame.box([(0, reach)])
    frame.problem.append("weight = u^2")
    frame.potential(f"{momentum * (momentum + 1) / 2!r} + " + ("-u", "u^4 / 2", f"-{depth!r} * u^2 * (u < 1)")[kind])
    frame.boundary(frame.side(0, False, (0, reach)), "neumann")
    breaks = line.joined(line.even(0, 1, 0.25), line.graded(1, reach, 0.1, reach / 15))
    levels, doubt = line.levels(line.Line(breaks, lambda x: momentum * (momentum + 1) / (2 * x * x) + formulas[kind](x), weight=lambda x: x * x, alphas=(0, line.FIXED)), 6)
    return frame.eigenproblem(levels, 6, doubt, mass="1 / u^2")


def loaded_string(draw: random.Random) -> Case:
    """A string with a narrow bead, whose state a coarse mesh would miss."""
    frame, place, width = Frame(draw, 1, turned=False), draw.uniform(0.1, 0.9), 10 ** draw.uniform(-3.5, -1)
    load, sharp = 10 ** draw.uniform(-1.5, 1) / width, draw.random() < 0.5
    frame.box([(0, 1)])
    frame.problem.append(f"weight = 1 + {load!r} * " + (f"(abs(u - {place!r}) < {width!r})" if sharp else f"exp(-((u - {place!r}) / {width!r})^2)"))

    def weight(x: Array) -> Array:
        return numpy.array(1 + load * (abs(x - place) < width if sharp else numpy.exp(-(((x - place) / width) ** 2))))

    breaks = line.joined(line.graded(place - width, 0, width / 2, 0.1), line.even(place - width, place + width, width / 2), line.graded(place + width, 1, width / 2, 0.1))
    levels, doubt = line.levels(line.Line(breaks, lambda x: 0 * x, lambda x: 0.5 / weight(x), weight), 6)
    return frame.eigenproblem(levels, 6, doubt)


def legendre(draw: random.Random) -> Case:
    """Legendre's equation, whose diffusion vanishes at both ends; or Coulomb's Sturmians, whose weight has a pole."""
    frame = on_the_axis(draw, 1, 7)
    if draw.random() < 0.5:
        frame.box([(0, 40)])
        frame.problem.append("weight = 1 / u")
        frame.potential("0.5")
        return frame.eigenproblem([1, 2, 3, 4], 4, 1e-12)
    frame.box([(-1, 1)])
    frame.boundary("1", "neumann")
    return frame.eigenproblem([k * (k + 1) / 2 for k in range(12)], 12, mass="1 / (1 - u^2)")


FAMILIES = [layer_on_a_line, outflow_layers, plume, whirl, near_resonance, waves, anisotropy, anisotropic_layer, axisymmetric, drum, radial, loaded_string, legendre]
