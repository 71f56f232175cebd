"""Eigenproblems on which a solver can miss a state, or fail to find a box or a mesh."""

import math
import random

import numpy

import answers
from frame import Case, Frame
from line import FIXED, Array, Line, even, graded, joined, levels


def across(frame: Frame, potential: str, along: list[float], sides: list[tuple[float, float]] | None) -> list[float]:
    """Adds an oscillator along each further axis, and the box if there is one."""
    frequencies = [10 ** frame.draw.uniform(-0.5, 0.7) for _ in frame.names[1:]]
    frame.potential(" + ".join([potential, *(f"({w!r} * {name})^2 / 2" for w, name in zip(frequencies, frame.names[1:]))]))
    if sides is not None:
        frame.box(sides + [(-frame.draw.uniform(9, 14) / math.sqrt(w), 9 / math.sqrt(w)) for w in frequencies])
    return answers.sums([along, *([w * (n + 0.5) for n in range(len(along))] for w in frequencies)])[: len(along)]


def lattice(draw: random.Random) -> Case:
    """Many wells of nearly the same depth, between walls or in a wide trap."""
    frame = Frame(draw, draw.choice([1, 1, 1, 2]), turned=False)
    waves = [(10 ** draw.uniform(0, 1.1), 1.0, draw.uniform(0, 6))]
    waves += [(10 ** draw.uniform(-2, 0.6), draw.uniform(0.1, 2), draw.uniform(0, 6)) for _ in range(draw.randint(0, 2))]
    half, boxed = 10 ** draw.uniform(1, 1.8), draw.random() < 0.7
    trap = 0 if boxed else 4 * (3 + sum(depth for depth, _, _ in waves)) / half**2

    def potential(x: Array) -> Array:
        return numpy.array(trap * x * x + sum(depth * numpy.cos(k * x + phase) for depth, k, phase in waves))

    along, doubt = levels(Line(even(-half, half, 2), potential), 6)
    formula = " + ".join([f"{trap!r} * u^2"] * (not boxed) + [f"{d!r} * cos({k!r} * u + {p!r})" for d, k, p in waves])
    return frame.eigenproblem(across(frame, formula, along, [(-half, half)] if boxed else None), 6, doubt)


def hidden_well(draw: random.Random) -> Case:
    """Two of Pöschl and Teller's, far apart and unlike. The form of the narrow one hides its place."""
    frame = Frame(draw, draw.choice([1, 1, 2]), turned=False, digits=7)
    first, width, distance = draw.uniform(2, 5), 10 ** draw.uniform(-2.5, 0), draw.choice([-1, 1]) * 10 ** draw.uniform(1.7, 3)
    second = first * width * 10 ** draw.uniform(-0.05, 0.1)
    narrow = f"exp(-sqrt(1e-30 + (sinh((u - {distance!r}) / 1e3) * 1e3 / {width!r})^2))"
    formula = f"-{first * (first + 1) / 2!r} / cosh(u)^2 - {2 * second * (second + 1) / width**2!r} * ({narrow} / (1 + {narrow}^2))^2"
    breaks = joined(graded(0, -20, width / 2, 2), graded(0, 20, width / 2, 2))
    deep, doubt = levels(Line(breaks, lambda x: numpy.asarray(-second * (second + 1) / 2 / (width * numpy.cosh(numpy.minimum(abs(numpy.sinh(x / 1e3)) * 1e3 / width, 300))) ** 2)), 2)
    along = sorted([-((first - n) ** 2) / 2 for n in range(2)] + deep)[:2]
    sides = [(min(distance, 0) - draw.uniform(25, 99), max(distance, 0) + draw.uniform(25, 99))] if draw.random() < 0.5 else None
    return frame.eigenproblem(across(frame, formula, along, sides), 2, doubt)


def robin_wall(draw: random.Random) -> Case:
    """A wall that attracts or repels, far from the well or near it."""
    frame, half = Frame(draw, draw.choice([1, 1, 2]), turned=False, digits=7), 10 ** draw.uniform(0.3, 1.4)
    alpha = draw.choice([-1, -1, -1, 1]) * half * 10 ** draw.uniform(-0.8, 0.2)
    along, doubt = levels(Line(graded(half, -half, 0.5 / abs(alpha), 1.5)[::-1], lambda x: x * x / 2, alphas=(FIXED, alpha)), 4)
    frame.boundary(frame.side(0, True, (-half, half)), "robin", alpha / frame.mass)
    return frame.eigenproblem(across(frame, "u^2 / 2", along, [(-half, half)]), 4, doubt)


def free_walls(draw: random.Random) -> Case:
    """No potential, or a constant, and along each axis any kind of wall; as a box or a user's mesh."""
    dimension = draw.choice([1, 2, 2, 3])
    meshed = dimension > 1 and draw.random() < 0.5
    frame, offset = Frame(draw, dimension, turned=meshed, digits=6 if meshed and dimension == 3 else 8), draw.choice([0, 0, 0, -7.5])
    sides, spectra, periodic = [(0.0, 3 * 10 ** draw.uniform(0, 0.5)) for _ in frame.names], [[float(offset)]], ""
    for axis, ends in enumerate(sides):
        kind = draw.choice(["free", "free", "half", "fixed"] + ["periodic"] * 2 * (not meshed))
        waves = {"free": range(0, 20, 2), "half": range(1, 21, 2), "fixed": range(2, 22, 2), "periodic": [4 * (n // 2) for n in range(1, 11)]}
        spectra.append([(n * math.pi / 2 / ends[1]) ** 2 / 2 for n in waves[kind]])
        for high in {"free": [False, True], "half": [draw.random() < 0.5]}.get(kind, []):
            frame.boundary(frame.side(axis, high, ends), "neumann")
        periodic += "xyz"[axis] * (kind == "periodic")
    frame.fill(sides, meshed)
    frame.domain += [f"periodic = {periodic}"] * bool(periodic)
    frame.potential(repr(offset))
    return frame.eigenproblem(answers.sums(spectra), 9 if dimension < 3 else 5, 1e-12)


def leaning_well(draw: random.Random) -> Case:
    """The potential is least at a jump, and rises as a power on the other side."""
    frame, sign = Frame(draw, draw.choice([1, 1, 1, 2]), turned=False), draw.choice([-1, 1])
    power, step, end = draw.choice([1, 1, 2, 3]), 10 ** draw.uniform(1, 7), draw.choice([30, draw.uniform(1.5, 4)])
    decay = 1 / math.sqrt(2 * step)
    breaks = joined(graded(0, -90 * decay, decay, 9), even(0, min(end, 14), 0.7), graded(end, end + 90 * decay, decay, 9) if end < 14 else [])
    along, doubt = levels(Line(breaks, lambda x: numpy.where((x < 0) | (x > end), step, abs(x) ** power)), 3)
    along = [level for level in along if level < 0.85 * step]
    formula = f"if({sign} * u < 0, {step!r}, ({sign} * u)^{power})" if end > 14 else f"if(({sign} * u > 0) * ({sign} * u < {end!r}), ({sign} * u)^{power}, {step!r})"
    return frame.eigenproblem(across(frame, formula, along, [(-draw.uniform(25, 60), draw.uniform(25, 60))] if draw.random() < 0.5 else None)[: len(along)], 3, doubt)


def steep_core(draw: random.Random) -> Case:
    """Lennard-Jones's well, or an oscillator with a spike, against a wall at the pole."""
    frame = Frame(draw, 1, turned=False)
    if draw.random() < 0.5:
        depth, end = 10 ** draw.uniform(1.5, 3.5), draw.uniform(5, 30)
        formula, count = f"{4 * depth!r} * (1 / u^12 - 1 / u^6)", 3
        line = Line(joined(even(0.5, 2, 0.06), graded(2, end, 0.2, 2)), lambda x: 4 * depth * (x**-12 - x**-6))
    else:
        strength, power, end = 10 ** draw.uniform(-1.5, 1.5), draw.choice([3, 4, 6, 8, 12]), draw.uniform(8, 30)
        start = (math.sqrt(2 * strength) / (30 * (power / 2 - 1))) ** (1 / (power / 2 - 1))  # where the action is 30
        formula, count = f"u^2 / 2 + {strength!r} / u^{power}", 4
        line = Line(joined([start * 1.3**k for k in range(int(-math.log(start, 1.3)) + 1)], even(1.05, 8, 0.5), [end]), lambda x: x * x / 2 + strength / x**power)
    along, doubt = levels(line, count)
    frame.potential(formula)
    frame.box([(0, end)])
    return frame.eigenproblem(along, count, doubt)


def kratzer(draw: random.Random) -> Case:
    """-1 / s + c / s^2, whose states go as a fractional power of s."""
    dimension, core = draw.choice([1, 1, 1, 2, 2, 3]), 10 ** draw.uniform(-1.3, 0.7)
    frame = Frame(draw, dimension, turned=False, digits=[8, 6, 4][dimension - 1])
    order = 0.5 + math.sqrt((dimension / 2 - 1) ** 2 + 2 * core)
    frame.potential(f"-1 / s + {core!r} / s^2")
    if dimension == 1:
        frame.box([(0, 25 * (order + 2) ** 2)])
    return frame.eigenproblem([-0.5 / (order + n) ** 2 for n in range(3 if dimension == 1 else 1)], 3)


def shell_well(draw: random.Random) -> Case:
    """A ring or a hollow sphere, alone or round a nucleus."""
    dimension = draw.choice([2] * 5 + [3])
    frame, charge = Frame(draw, dimension, digits=[7, 4][dimension - 2]), draw.choice([0, 1])
    inner, width = draw.uniform(1, 6), draw.uniform(0.7, 2.5)
    depth = 10 ** draw.uniform(-0.7, 0.3) + (1 - charge) / width**2
    breaks = joined(graded(0, inner, 0.3, 1), even(inner, inner + width, 1), graded(inner + width, 120, 1, 9))
    line = Line(breaks, lambda r: -charge / r - depth * (r > inner) * (r < inner + width), weight=lambda r: r ** (dimension - 1), alphas=(0, FIXED))
    along, doubt = levels(line, 1)
    frame.potential("-1 / s" * charge + f" - {depth!r} * (s > {inner!r}) * (s < {inner + width!r})")
    return frame.eigenproblem(along, 1, doubt)


def mass_jump(draw: random.Random) -> Case:
    """A quantum well between barriers of another mass; in a strip, each wave across adds a potential."""
    frame = Frame(draw, draw.choice([1, 1, 2]), turned=False)
    half, depth, ratio, width = draw.uniform(0.5, 2), 10 ** draw.uniform(0.5, 2), 10 ** draw.uniform(-1.3, 1.3), draw.uniform(1, 4)
    end, decay, spectrum, doubt = half + 60 / math.sqrt(depth * ratio), 1 / math.sqrt(2 * depth * ratio), list[float](), 0.0

    def diffusion(x: Array) -> Array:
        return numpy.where(abs(x) < half, 0.5, 0.5 / ratio)

    breaks = joined(even(-half, half, 0.5), graded(half, end, decay, 6 * decay), graded(-half, -end, decay, 6 * decay))
    for wave in [0.0] if frame.dimension == 1 else [n * math.pi / width for n in (1, 2, 3)]:
        some, own = levels(Line(breaks, lambda x: depth * (abs(x) > half) + diffusion(x) * wave**2, diffusion), 3)
        spectrum, doubt = sorted(spectrum + some)[:3], max(doubt, own)
    frame.potential(f"{depth!r} * (abs(u) > {half!r})")
    if frame.dimension == 2 or spectrum[0] > 0.8 * depth or draw.random() < 0.5:
        frame.box([(-end, end), (0, width)])
    else:
        spectrum = [level for level in spectrum if level <= 0.8 * depth]
    return frame.eigenproblem(spectrum, 3, doubt, f"if(abs(u) < {half!r}, 1, {ratio!r})")


def valleys(draw: random.Random) -> Case:
    """u^2 v^2, which binds although it is 0 along both axes; by the Ritz method in oscillator functions."""
    frame, stiffness = Frame(draw, 2, turned=draw.random() < 0.3, digits=7), draw.choice([0, 0, 10 ** draw.uniform(-3, 0)])
    ladder = numpy.diag(numpy.sqrt(numpy.arange(1.0, 84)), 1)
    square, kinetic = ((ladder + ladder.T) @ (ladder + ladder.T) / 3)[:80:2, :80:2], -((ladder - ladder.T) @ (ladder - ladder.T) * 3 / 8)[:80:2, :80:2]
    lowest = []
    for size in 32, 40:
        own, one = (kinetic + stiffness * square)[:size, :size], numpy.eye(size)
        matrix = numpy.kron(own, one) + numpy.kron(one, own) + numpy.kron(square[:size, :size], square[:size, :size])
        lowest.append(float(numpy.linalg.eigvalsh(matrix)[0]))
    frame.potential("u^2 * v^2" + f" + {stiffness!r} * (u^2 + v^2)" * (stiffness > 0))
    return frame.eigenproblem(lowest[1:], 1, lowest[0] - lowest[1] + 1e-11)


def metastable(draw: random.Random) -> Case:
    frame, weakness = Frame(draw, draw.randint(1, 3)), 10 ** draw.uniform(-2.5, -0.8)
    trap = " + ".join(f"{name}^2 / 2" for name in frame.names)
    falls = ["u^3", "-u^4", "-s^3"] + ["u^2 * v - v^3 / 3"] * (frame.dimension > 1)
    frame.potential(f"{trap} + {weakness!r} * ({draw.choice(falls)})")
    case = frame.eigenproblem([0.0] * 6, 6)
    case.refusal = "box"
    return case


FAMILIES = [lattice, hidden_well, robin_wall, free_walls, leaning_well, steep_core, kratzer, shell_well, mass_jump, lattice, free_walls, valleys, metastable]
