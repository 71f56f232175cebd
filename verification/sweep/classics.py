"""Atoms, molecules, wells and sources whose answers are known."""

import math
import random

import numpy

import answers
from frame import Case, Frame

L_SHAPE = 9.6397238440219  # R. S. Jones (2015)


def atom(draw: random.Random) -> Case:
    frame, charge = Frame(draw, draw.choice([2, 3, 3])), draw.choice([1, 1, 2, 3.5])
    frame.nucleus(charge)
    frame.wide_box(45 / charge, 0.25)
    shells = [0.5] + 3 * [1.5] if frame.dimension == 2 else [1] + 4 * [2.0]
    return frame.eigenproblem([-((charge / n) ** 2) / 2 for n in shells], 5)


def molecule(draw: random.Random) -> Case:
    frame, distance = Frame(draw, 3), 10 ** draw.uniform(-0.4, 1.1)
    charges = draw.choice([(1, 1), (1, 1), (2, 1), (1, 1.01), (3, 1), (2, 2)])
    frame.nucleus(charges[0])
    frame.nucleus(charges[1], distance)
    frame.wide_box(60, 0.25)
    return frame.eigenproblem(answers.two_centres(charges[0], charges[1], distance), draw.choice([1, 2, 4]))


def atom_in_a_potential(draw: random.Random) -> Case:
    """exp(-s - k s^2 / 2) is its ground state."""
    frame, k = Frame(draw, 3), 10 ** draw.uniform(-1.5, 0.7)
    frame.nucleus(1)
    frame.potential(f"{k!r} * s + {k * k / 2!r} * s^2")
    return frame.eigenproblem([1.5 * k - 0.5], 1)


def screened_atom(draw: random.Random) -> Case:
    """Hulthén's potential, whose singularity only the formula tells."""
    frame, k = Frame(draw, 3), draw.uniform(0.1, 1.2)
    frame.potential(f"-{k / 2!r} * exp(-{k / 2!r} * s) / sinh({k / 2!r} * s)")
    return frame.eigenproblem([-((2 - k) ** 2) / 8], 1)


def oscillator(draw: random.Random) -> Case:
    frame, spread = Frame(draw, draw.randint(1, 3)), draw.choice([0, 1e-4, 0.3])
    frequencies, offset = [10 ** (spread * draw.random()) for _ in frame.names], draw.choice([0, 0, -40])
    frame.potential(" + ".join(f"({w!r} * {name})^2 / 2" for w, name in zip(frequencies, frame.names)) + f" + {offset}")
    frame.wide_box(12)
    levels = answers.sums([[w * (n + 0.5) for n in range(20)] for w in frequencies] + [[offset]])
    return frame.eigenproblem(levels, [20, 8, 4][frame.dimension - 1])


def empty_box(draw: random.Random) -> Case:
    frame, spread = Frame(draw, draw.randint(1, 3), turned=False), draw.choice([0, 1e-5, 1])
    sides = [3 * 10 ** (spread * draw.random()) for _ in frame.names]
    frame.box([(0, side) for side in sides])
    return frame.eigenproblem(answers.sums([[(n * math.pi / side) ** 2 / 2 for n in range(1, 13)] for side in sides]), 12)


def l_shape(draw: random.Random) -> Case:
    dimension = draw.choice([2, 2, 3])
    frame, height = Frame(draw, dimension, turned=False, digits=8 if dimension == 2 else 6), draw.uniform(1, 3)
    frame.box([(-1, 1), (-1, 1), (0, height)])
    frame.box([draw.choice([(-1, 0), (0, 1)]), draw.choice([(-1, 0), (0, 1)]), (0, height)], "cut")
    return frame.eigenproblem([(L_SHAPE + (dimension == 3) * (math.pi / height) ** 2) / 2], 1)


def square_well(draw: random.Random) -> Case:
    """Between walls, so the states above its rim are known too."""
    frame = Frame(draw, draw.randint(1, 3), turned=False)
    wells = [(10 ** draw.uniform(-1, 0.3), 10 ** draw.uniform(0, 1.7), draw.uniform(3, 6), draw.uniform(3, 6)) for _ in frame.names]
    frame.potential(" + ".join(f"if(abs({name}) < {half!r}, -{depth!r}, 0)" for name, (half, depth, _, _) in zip(frame.names, wells)))
    frame.box([(-half - left, half + right) for half, _, left, right in wells])
    spectra = [answers.steps([(left, 0), (2 * half, -depth), (right, 0)], 6) for half, depth, left, right in wells]
    return frame.eigenproblem(answers.sums(spectra), [6, 4, 2][frame.dimension - 1])


def round_well(draw: random.Random) -> Case:
    dimension, depth = draw.choice([2, 2, 3]), draw.uniform(3, 20)
    frame = Frame(draw, dimension, digits=8 if dimension == 2 else 6)
    frame.potential(f"-{depth!r} * (s < 1)")
    frame.wide_box(15)
    return frame.eigenproblem([answers.round_well(depth)] if dimension == 2 else answers.steps([(1, -depth), (30, 0)], 1), 1)


def narrow_well(draw: random.Random) -> Case:
    """Pöschl and Teller's, often in a box a thousand times as wide. In 3D, its first odd state."""
    frame, order = Frame(draw, draw.choice([1, 1, 3])), draw.uniform(2, 5)
    frame.potential(f"-{order * (order + 1) / 2!r} / cosh({'u' if frame.dimension == 1 else 's'})^2")
    frame.wide_box(10 ** draw.uniform(1.5, 3), 0.7)
    levels = [-((order - n) ** 2) / 2 for n in range(int(order))]
    return frame.eigenproblem(levels if frame.dimension == 1 else levels[1:2], 4)


def morse(draw: random.Random) -> Case:
    frame, order = Frame(draw, 1), draw.uniform(2, 20)
    frame.potential(f"{order * order / 2!r} * (exp(-2 * u) - 2 * exp(-u))")
    return frame.eigenproblem([-((order - n - 0.5) ** 2) / 2 for n in range(int(order - 0.5))], 8)


def double_well(draw: random.Random) -> Case:
    frame, separation = Frame(draw, draw.randint(1, 2)), draw.uniform(1, 2.6)
    frame.potential(f"(u^2 - {separation**2!r})^2" + " + 2 * v^2" * (frame.dimension == 2))
    frame.wide_box(8)
    return frame.eigenproblem(answers.sums([answers.quartic(separation, 6), [1, 3, 5, 7, 9] if frame.dimension == 2 else [0]]), 5)


def smooth_source(draw: random.Random) -> Case:
    dimension = draw.randint(1, 3)
    frame = Frame(draw, dimension, turned=False, digits=[8, 8, 5][dimension - 1])
    waves = [draw.randint(1, 3) * math.pi for _ in frame.names]
    frame.box([(0, 1)] * dimension)
    exact = " * ".join(f"sin({k!r} * {name} + {draw.random()!r})" for k, name in zip(waves, frame.names))
    return frame.poisson(exact, sum(k * k for k in waves) / 2**dimension)


def narrow_source(draw: random.Random) -> Case:
    dimension = draw.randint(1, 3)
    frame = Frame(draw, dimension, digits=[8, 7, 4][dimension - 1])
    frame.wide_box(10 ** draw.uniform(0.8, 2.5), 1)
    return frame.poisson(f"exp(-({' + '.join(f'{name}^2' for name in frame.names)}) / 2)", dimension / 2 * math.pi ** (dimension / 2))


def corner_source(draw: random.Random) -> Case:
    """The harmonic s^(2/3) sin(2 angle / 3) on the L-shape; its energy is an integral over the angle."""
    frame = Frame(draw, 2, turned=False, digits=5)
    frame.box([(-1, 1), (-1, 1)])
    frame.box([(0, 1), (-1, 0)], "cut")
    points, weights = numpy.polynomial.legendre.leggauss(30)
    energy = float((weights * numpy.cos(math.pi / 8 * (points + 1)) ** (-4 / 3)).sum()) * math.pi / 4
    return frame.poisson("s^(2/3) * sin(2/3 * (atan2(-u - v, v - u) + 3 * pi / 4))", energy)


FAMILIES = [
    atom, molecule, oscillator, empty_box, l_shape, square_well, round_well, narrow_well, morse,
    double_well, atom_in_a_potential, screened_atom, molecule, smooth_source, narrow_source, corner_source,
]
