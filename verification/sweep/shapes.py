"""Problems on triangles, tetrahedra, prisms and curved cells, and with regions. Each mesh has its shape exactly, or to rounding."""

import itertools
import math
import random
from collections.abc import Callable, Sequence
from decimal import Decimal, localcontext

import numpy

import answers
from boundaries import integral
from classics import L_SHAPE
from frame import Case, Frame

Point = tuple[float, ...]
Cell = tuple[int, int, Sequence[Point]]  # Gmsh's type, the physical group and the nodes

# By the dimension and the number of corners: Gmsh's types of orders 1 and 2, and the edges that have a node.
KINDS = {
    (2, 3): (2, 9, "01 12 20"), (2, 4): (3, 16, "01 12 23 30"),
    (3, 4): (4, 11, "01 12 20 30 32 31"), (3, 6): (6, 18, "01 02 03 12 14 25 34 35 45"),
}
TRIANGLE_OF_ORDER_9 = 45


def take_mesh(frame: Frame, cells: Sequence[Cell]) -> None:
    numbers: dict[Point, int] = {}
    nodes, elements = list[str](), list[str]()
    for kind, group, points in cells:
        keys = [tuple(round(x, 9) for x in point) for point in points]
        for key, point in zip(keys, points):
            if key not in numbers:
                numbers[key] = len(numbers) + 1
                nodes.append(f"{numbers[key]} {' '.join(map(repr, (frame.place(point) + [0.0])[:3]))}")
        elements.append(f"{len(elements) + 1} {kind} 1 {group} {' '.join(str(numbers[key]) for key in keys)}")
    frame.take_mesh(nodes, elements)


def pieces_of_cube(draw: random.Random, dimension: int, prisms: bool) -> list[list[Point]]:
    if dimension == 2:
        ring: list[Point] = [(0, 0), (1, 0), (1, 1), (0, 1)]
        return draw.choice([[ring], [ring[:3], ring[2:] + ring[:1]], [ring[1:], ring[3:] + ring[:2]]])
    if prisms:
        return [[(*corner, k) for k in (0, 1) for corner in ((0, 0), middle, (1, 1))] for middle in ((0, 1), (1, 0))]
    return [[tuple(float(d in order[:k]) for d in range(3)) for k in range(4)] for order in itertools.permutations(range(3))]


def grid(frame: Frame, halves: Sequence[float], group_of: Callable[[Sequence[bool]], int] = lambda _: 1) -> None:
    """The box with those half sides about the origin. Its sides and its middle planes stay flat, while the nodes off them are
    shaken. Each orthant gets a group, and is left out if that is 0."""
    draw, dimension = frame.draw, frame.dimension
    counts = [draw.randint(1, 3 if dimension == 2 else 1) for _ in halves]
    curved, prisms, shake, seed = draw.random() < 0.5, draw.random() < 0.4, draw.choice([0, 0.06, 0.12]), draw.random()

    def shaken(at: Point, reach: float) -> Point:
        own = random.Random(f"{seed} {[float(i) for i in at]}")
        return tuple(i + own.uniform(-reach, reach) * (i % n != 0) for i, n in zip(at, counts))

    cells: list[Cell] = []
    for cube in itertools.product(*(range(-n, n) for n in counts)):
        for piece in pieces_of_cube(draw, dimension, prisms) * (group_of([i >= 0 for i in cube]) > 0):
            corners = [tuple(numpy.add(cube, corner)) for corner in piece]
            nodes, kind = [shaken(corner, shake) for corner in corners], KINDS[dimension, len(piece)]
            for a, b in (map(int, edge) for edge in kind[2].split() * curved):
                middle = tuple(numpy.add(corners[a], corners[b]) / 2)
                nodes.append(tuple(numpy.add(nodes[a], nodes[b]) / 2 + numpy.subtract(shaken(middle, 0.03), middle)))
            cells.append((kind[1] if curved else kind[0], group_of([i >= 0 for i in cube]), [tuple(numpy.multiply(node, halves) / counts) for node in nodes]))
    take_mesh(frame, cells)


def brick(draw: random.Random) -> Case:
    """Any kind of wall on each side."""
    dimension = draw.choice([2, 2, 3])
    frame = Frame(draw, dimension, digits=8 if dimension == 2 else 4.5)
    halves, spectra = [1.5 * 10 ** draw.uniform(0, 0.4) for _ in frame.names], []
    for axis, half in enumerate(halves):
        free = [high for high in (False, True) if draw.random() < 0.4]
        spectra.append([((n + 1 - len(free) / 2) * math.pi / 2 / half) ** 2 / 2 for n in range(10)])
        for high in free:
            frame.boundary(frame.side(axis, high, (-half, half)), "neumann")
    grid(frame, halves)
    return frame.eigenproblem(answers.sums(spectra), 9 if dimension == 2 else 4, 1e-12)


def notched(draw: random.Random) -> Case:
    dimension = draw.choice([2, 2, 2, 3])
    frame, half = Frame(draw, dimension, digits=7 if dimension == 2 else 3.2), draw.uniform(0.7, 1.5)
    frame.relative_tolerance *= 10
    grid(frame, [1, 1, half][:dimension], lambda high: int(not (high[0] and high[1])))
    return frame.eigenproblem([(L_SHAPE + (dimension == 3) * (math.pi / 2 / half) ** 2) / 2], 1, 1e-11)


def well_within(draw: random.Random) -> Case:
    """An atom or an oscillator in the plane, so small that it does not feel the walls."""
    frame, half = Frame(draw, 2, digits=7), 10 ** draw.uniform(1.6, 3)
    u, v = (draw.uniform(-1, 1) * (half - 30) for _ in frame.names)
    grid(frame, [half, half])
    if draw.random() < 0.5:
        frame.potential(f"((u - {u!r})^2 + (v - {v!r})^2) / 2")
        return frame.eigenproblem([1, 2, 2, 3, 3, 3], 6, 1e-12)
    frame.problem.append(f"nucleus = {frame.energy * frame.length!r} {' '.join(map(repr, frame.place((u, v))))}")
    return frame.eigenproblem([-2.0], 1, 1e-12)


def stepped(draw: random.Random) -> Case:
    """A region with a potential of its own."""
    frame, height, halves = Frame(draw, 2, digits=7), 10 ** draw.uniform(-1, 2.5), [draw.uniform(1, 3), draw.uniform(1, 3)]
    grid(frame, halves, lambda high: 1 + high[0])
    frame.sections += ["[region.2]", f"potential = {frame.energy * height!r}"]
    across = [(n * math.pi / 2 / halves[1]) ** 2 / 2 for n in range(1, 6)]
    return frame.eigenproblem(answers.sums([answers.steps([(halves[0], 0), (halves[0], height)], 5), across]), 5, 1e-11)


def checkerboard(draw: random.Random) -> Case:
    """Kellogg's (1975) solution r^g at the crossing of two materials, whose ratio is cot^2(g pi / 4)."""
    frame, power = Frame(draw, 2, digits=4.5), draw.uniform(0.4, 0.95)
    frame.origin = [0.0, 0.0]  # a cell at the crossing must be far smaller than rounding would allow elsewhere
    frame.relative_tolerance *= 10
    slope = math.tan(power * math.pi / 4)
    grid(frame, [1, 1], lambda high: 1 + (high[0] == high[1]))
    frame.sections += ["[region.2]", f"diffusion = {frame.mass / slope**2!r}"]
    frame.problem.append("source = 0")
    angle = f"{power!r} * (atan2(abs(v), abs(u)) - pi / 4)"
    exact = f"s^{power!r} * if(u * v > 0, if(u > 0, 1, -1) * cos({angle}), if(v > u, 1, -1) * sin({angle}) / {slope!r})"
    return frame.poisson(exact, 4 * power / slope**2 * integral(lambda p, q: (1 + p * p + 0 * q) ** (power - 1), [(0, 1), (0, 1)]))


def bessel_zeros(order: float, below: float) -> list[float]:
    def series(x: float) -> float:
        with localcontext() as context:
            context.prec = 50
            terms = itertools.accumulate(range(1, 90), lambda term, k: -term * Decimal(x) ** 2 / (4 * k * (k + Decimal(order))), initial=Decimal(1))
            return float(sum(terms))

    return [answers.root(series, *sorted((x, x + 1), key=series)) for x in range(1, int(below)) if series(x) * series(x + 1) < 0]


def triangle_nodes(order: int, inset: int = 0) -> list[tuple[int, int]]:
    """Gmsh's order: the corners, the edges, and then the inner ones as a smaller triangle."""
    if order <= 0:
        return [(inset, inset)] * (order == 0)
    steps = range(1, order)
    rim = [(0, 0), (order, 0), (0, order), *((k, 0) for k in steps), *((order - k, k) for k in steps), *((0, order - k) for k in steps)]
    return [(inset + i, inset + j) for i, j in rim] + triangle_nodes(order - 3, inset + 1)


def pie(draw: random.Random) -> Case:
    """A sector of any angle, or the whole disc, as a fan of curved triangles."""
    frame, whole = Frame(draw, 2, digits=7), draw.random() < 0.3
    frame.origin = [0.0, 0.0]
    frame.relative_tolerance *= 10
    angle = 2 * math.pi if whole else draw.uniform(0.8, 6.1)
    count = math.ceil(angle / draw.uniform(0.4, 0.7))

    def point(cell: int, a: float, b: float) -> Point:
        def arc(t: float) -> complex:
            return complex(numpy.exp(1j * angle * (cell + t) / count))

        t = (1 + b - a) / 2
        z = a * arc(0) + b * arc(1) + (a * b / (t * (1 - t)) * (arc(t) - (1 - t) * arc(0) - t * arc(1)) if a * b > 0 else 0)
        return z.real, z.imag

    take_mesh(frame, [(TRIANGLE_OF_ORDER_9, 1, [point(cell, i / 9, j / 9) for i, j in triangle_nodes(9)]) for cell in range(count)])
    orders: list[float] = [0, 1, 1, 2, 2, 3, 3] if whole else [k * math.pi / angle for k in range(1, 6)]
    return frame.eigenproblem(sorted(zero**2 / 2 for order in orders for zero in bessel_zeros(order, 20)), 4, 1e-10)


FAMILIES = [brick, notched, well_within, stepped, checkerboard, pie]
