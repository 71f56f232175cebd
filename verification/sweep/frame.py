"""A random problem is posed in its own units, at its own origin and in its own orientation. `Frame`
turns that into a problem file."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy


@dataclass
class Case:
    text: str
    tolerance: float
    eigenvalues: list[float] = field(default_factory=list)
    norm: float = 0  # of a Poisson solution, in energy
    probes: list[float] = field(default_factory=list)  # its values, if it has no closed form
    doubt: float = 0  # how far the eigenvalues may be off
    mesh: str = ""  # a Gmsh file, to which the text refers as MESH
    refusal: str = ""  # a word of the message with which it must be refused


class Frame:
    """Formulas are written in u, v, w and their radius s, which are the problem's own coordinates."""

    def __init__(self, draw: random.Random, dimension: int, turned: bool = True, digits: float = 8):
        self.draw, self.dimension = draw, dimension
        self.length = 10 ** draw.uniform(-3, 3) if draw.random() < 0.5 else 1.0
        self.mass = 10 ** draw.uniform(-2, 3) if draw.random() < 0.3 else 1.0
        self.energy = 1 / (self.mass * self.length**2)
        self.relative_tolerance = 10 ** -draw.uniform(3, digits)
        self.origin = [self.length * draw.uniform(-20, 20) for _ in range(dimension)]
        noise = [[draw.gauss(0, 1) for _ in range(dimension)] for _ in range(dimension)]
        self.axes = numpy.linalg.qr(noise)[0] if turned else numpy.eye(dimension)
        self.names = "uvw"[:dimension]
        self.problem: list[str] = []
        self.domain: list[str] = []
        self.sections: list[str] = []
        self.cells = ""

    def nucleus(self, charge: float, along: float = 0) -> None:
        position = [f"{float(o + self.length * along * a)!r}" for o, a in zip(self.origin, self.axes[0])]
        self.problem.append(f"nucleus = {charge * self.energy * self.length!r} {' '.join(position)}")

    def potential(self, formula: str) -> None:
        self.problem.append(f"potential = {self.energy!r} * ({formula})")

    def box(self, sides: Sequence[tuple[float, float]], key: str = "box") -> None:
        pairs = [f"{o + self.length * low!r} {o + self.length * high!r}" for o, (low, high) in zip(self.origin, sides)]
        self.domain.append(f"{key} = {', '.join(pairs)}")

    def wide_box(self, least: float, chance: float = 0.4) -> None:
        if self.draw.random() < chance:
            self.box([(-least * self.draw.uniform(1, 3), least * self.draw.uniform(1, 3)) for _ in self.names])

    def place(self, point: Sequence[float]) -> list[float]:
        return [float(x) for x in self.origin + self.length * numpy.array(point) @ self.axes]

    def boundary(self, where: str, kind: str, alpha: float = 0, value: str = "") -> None:
        """`alpha` is for a diffusion of 1, in the problem's own lengths and the file's units."""
        self.sections += [f"[boundary.b{len(self.sections)}]", f"where = {where}", f"type = {kind}"]
        self.sections += [f"alpha = {alpha / self.length!r}"] * (kind == "robin") + [f"value = {value}"] * bool(value)

    def side(self, axis: int, high: bool, ends: tuple[float, float]) -> str:
        """As people write it: exactly, or with a sliver round the corners."""
        reach = self.draw.choice([1e-9, 1e-6, 1e-3, 0.01, 0.04]) * (ends[1] - ends[0])
        return f"{self.names[axis]} > {ends[1] - reach!r}" if high else f"{self.names[axis]} < {ends[0] + reach!r}"

    def fill(self, sides: Sequence[tuple[float, float]], meshed: bool) -> None:
        if meshed:
            self.mesh(sides)
        else:
            self.box(sides)

    def mesh(self, sides: Sequence[tuple[float, float]], slit: bool = False) -> None:
        """The box in cells whose inner vertices are shaken; a slit runs along v = 0 from u = 0 up."""
        counts = [2 * self.draw.randint(1, 4 if self.dimension == 2 else 2) for _ in sides]
        shake, numbers, nodes, cells = self.draw.choice([0, 0.1, 0.22]), dict[tuple[int, ...], int](), list[str](), list[str]()
        ring: list[tuple[int, ...]] = [(0, 0), (1, 0), (1, 1), (0, 1)]
        corners = ring if self.dimension == 2 else [(*corner, k) for k in (0, 1) for corner in ring]
        for cell in numpy.ndindex(*counts):
            vertices = []
            for corner in corners:
                at = tuple(c + k for c, k in zip(cell, corner))
                on_slit = slit and 2 * at[1] == counts[1] and 2 * at[0] >= counts[0]
                key = (*at, int(on_slit and 2 * at[0] > counts[0] and corner[1] == 1))
                if key not in numbers:
                    moves = [self.draw.uniform(-shake, shake) * (0 < i < n and not on_slit) for i, n in zip(at, counts)]
                    own = [low + (high - low) * (i + move) / n for (low, high), i, move, n in zip(sides, at, moves, counts)]
                    numbers[key] = len(numbers) + 1
                    nodes.append(f"{numbers[key]} {' '.join(map(repr, (self.place(own) + [0.0])[:3]))}")
                vertices.append(str(numbers[key]))
            cells.append(f"{len(cells) + 1} {3 if self.dimension == 2 else 5} 0 {' '.join(vertices)}")
        self.take_mesh(nodes, cells)

    def take_mesh(self, nodes: Sequence[str], cells: Sequence[str]) -> None:
        self.cells = "\n".join([
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes", str(len(nodes)), *nodes,
            "$EndNodes\n$Elements", str(len(cells)), *cells, "$EndElements\n",
        ])
        self.domain.append("mesh = MESH")

    def text(self, tolerance: float) -> str:
        lines = ["[constants]"]
        for name, axis in zip(self.names, self.axes):
            terms = [f"{float(a / self.length)!r} * ({x} - {o!r})" for a, x, o in zip(axis, "xyz", self.origin) if a != 0]
            lines.append(f"{name} = {' + '.join(terms)}")
        lines.append(f"s = sqrt({' + '.join(f'({x} - {o!r})^2' for x, o in zip('xyz', self.origin))}) / {self.length!r}")
        return "\n".join([*lines, "[problem]", *self.problem, "[domain]", *self.domain, *self.sections, "[stop]", f"tolerance = {tolerance!r}\n"])

    def eigenproblem(self, levels: Sequence[float], most: int, doubt: float = 0, mass: str = "1") -> Case:
        states = self.draw.randint(1, min(most, len(levels)))
        self.problem += [f"mass = {self.mass!r} * ({mass})", f"states = {states}"]
        tolerance = self.relative_tolerance * self.energy
        return Case(self.text(tolerance), tolerance, [self.energy * level for level in levels[:states]], doubt=doubt * self.energy, mesh=self.cells)

    def poisson(self, exact: str, squared_norm: float, diffusion: str = "1") -> Case:
        self.problem += ["equation = poisson"] + [f"diffusion = {self.mass!r} * ({diffusion})"] * bool(diffusion) + [f"exact = {exact}"] * bool(exact)
        norm = math.sqrt(squared_norm * self.mass * self.length ** (self.dimension - 2))
        return Case(self.text(self.relative_tolerance), self.relative_tolerance, norm=norm, mesh=self.cells)
