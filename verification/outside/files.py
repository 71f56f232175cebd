"""Gives Pumice meshes from Gmsh, and reads its output with meshio and ASE.

    files.py PUMICE

It writes into the current folder.
"""

import itertools
import json
import math
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import sympy
from ase.io.cube import read_cube
from ase.units import Bohr

DISC = "Disk(1) = {0, 0, 0, 1};"
BALL = "Sphere(1) = {0, 0, 0, 1};"
L_SHAPE = "Rectangle(2) = {-1, -1, 0, 2, 2}; Rectangle(3) = {0, -1, 0, 1, 1}; BooleanDifference(1) = {Surface{2}; Delete;}{Surface{3}; Delete;};"
QUADRILATERALS = "Mesh.RecombineAll = 1; Mesh.SubdivisionAlgorithm = 1; Mesh.MeshSizeMax = 0.6;"
COARSE = "Mesh.MeshSizeMin = 1.2; Mesh.MeshSizeMax = 1.2;"
TENSOR_MESHES = {
    "disc": (2, DISC + QUADRILATERALS),
    "l-shape": (2, L_SHAPE + QUADRILATERALS),
    "ball": (3, BALL + COARSE + "Mesh.SubdivisionAlgorithm = 2;"),
}

# These have few enough cells to be refined at degree 4.
SQUARE = "Rectangle(1) = {-0.5, -0.5, 0, 1, 1}; Transfinite Curve{:} = 2; Transfinite Surface{1};"
LAYER = "Extrude {0.1, 0, 1} {Surface{1}; Layers{1}; %s}"
SECTOR = """Point(1) = {-0.5, -0.5, 0}; Point(2) = {0.5, -0.5, 0}; Point(3) = {0.1, 0.3, 0}; Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1};
Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1}; Transfinite Curve{:} = 2; Transfinite Surface{1};"""
ORDER_MESHES = {
    "triangles": (2, L_SHAPE + COARSE, 1),
    "curved triangles": (2, DISC + COARSE, 4),
    "curved quadrilaterals": (2, DISC + QUADRILATERALS, 3),
    "tetrahedra": (3, SECTOR + LAYER % "", 1),
    "curved tetrahedra": (3, SECTOR + LAYER % "", 3),
    "curved prisms": (3, SECTOR + LAYER % "Recombine;", 4),
}
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
MIXED = """
[problem]
equation = poisson
diffusion = 2 + x
exact = sin(x + 2*y) * exp({last} / 2)
[boundary.left]
where = x < -0.3
type = neumann
[boundary.top]
where = y > 0.1
type = robin
alpha = 2
[verify]
unknowns = 80000
"""


def require(condition: bool, claim: str) -> None:
    if not condition:
        sys.exit(f"false: {claim}")
    print(claim, flush=True)


def pumice(command: str, text: str, *options: str, status: int = 0) -> Any:
    Path("problem.ini").write_text(text)
    arguments = [sys.argv[1], command, "problem.ini", "--json", "--quiet", *options]
    run = subprocess.run(arguments, stdout=subprocess.PIPE, check=False)
    if run.returncode != status:
        sys.exit(f"exit {run.returncode} from {arguments}: {run.stdout!r}")
    return json.loads(run.stdout)


def turned(cell: list[int], dimension: int, generator: random.Random) -> list[int]:
    """Under one of the symmetries of the square or cube, mirror images included."""
    corners = [corner[:dimension] for corner in CORNERS[: 2**dimension]]
    axes = generator.sample(range(dimension), dimension)
    flips = [generator.randrange(2) for _ in axes]
    return [cell[corners.index(tuple(corner[a] ^ f for a, f in zip(axes, flips)))] for corner in corners]


def shuffle(source: str, target: str, dimension: int) -> None:
    generator = random.Random(1)
    mesh = meshio.read(source, file_format="gmsh")
    tags = generator.sample(range(1, 3 * len(mesh.points)), len(mesh.points))
    nodes = [f"{tag} " + " ".join(repr(float(x)) for x in point) for tag, point in zip(tags, mesh.points)]
    kind, name = (3, "quad") if dimension == 2 else (5, "hexahedron")
    cells = [turned([tags[k] for k in cell], dimension, generator) for cell in mesh.get_cells_type(name)]
    generator.shuffle(nodes)
    generator.shuffle(cells)
    elements = [f"{k + 1} {kind} 0 " + " ".join(map(str, cell)) for k, cell in enumerate(cells)]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes, "$EndNodes"]
    Path(target).write_text("\n".join([*lines, "$Elements", str(len(cells)), *elements, "$EndElements\n"]))


def gmsh(file: str, dimension: int, geometry: str, *options: str) -> str:
    Path("shape.geo").write_text(f'SetFactory("OpenCASCADE");\n{geometry}\n')
    subprocess.run(["gmsh", f"-{dimension}", "shape.geo", *options, "-o", file], stdout=subprocess.DEVNULL, check=True)
    return file


def check_formats(name: str, dimension: int, geometry: str) -> None:
    formats = ("msh22", "msh22 -bin", "msh1", "msh40", "msh41", "msh41 -bin", "msh41 -part 3", "msh41 -bin -part 2 -part_ghosts")
    files = [gmsh(f"{k}.msh", dimension, geometry, "-format", *options.split()) for k, options in enumerate(formats)]
    shuffle(files[0], "shuffled.msh", dimension)
    problem = "[problem]\nstates = 3\npotential = x * y\n[method]\nrefinement = h\ndegree = 2\n[stop]\ncycles = 2"
    values = [pumice("solve", problem, f"--set=domain.mesh={file}")["eigenvalues"] for file in [*files, "shuffled.msh"]]
    spread = np.ptp(values, axis=0).max()
    require(spread <= 1e-10, f"{name}: {len(formats)} formats and a shuffled copy agree to {spread:.0e}")


def check_orders(name: str, dimension: int, geometry: str, order: int) -> None:
    file = gmsh("orders.msh", dimension, geometry, "-order", str(order))
    for degree in range(1, 5):
        orders = pumice("verify", MIXED.format(last="xyz"[dimension - 1]), f"--set=domain.mesh={file}", f"--set=method.degree={degree}")["orders"]
        require(
            orders["energy"] >= degree - 0.1 and orders["l2"] >= degree + 0.9,
            f"{name}: degree {degree} has the orders {orders['l2']:.2f} and {orders['energy']:.2f} with mixed boundaries",
        )


def check_whole_operator() -> None:
    """SymPy derives the source, once with the sign of a component of b flipped."""
    file, axes = gmsh("whole.msh", 2, DISC + COARSE, "-order", "4"), sympy.symbols("x y")
    u, c = sympy.sympify(["sin(x + 2*y) * exp(y / 2)", "x * y - 9"])
    a, b = sympy.Matrix([["2 + x", "x * y / 2"], ["x * y / 2", "1 + y**2"]]), sympy.Matrix(["3 - y", "2 * x + 1"])
    slope = sympy.Matrix([u]).jacobian(axes).T
    rest = c * u - sum((a * slope)[k].diff(axes[k]) for k in range(2))
    keys = {"diffusion_xx": a[0, 0], "diffusion_xy": a[0, 1], "diffusion_yy": a[1, 1], "velocity_x": b[0], "velocity_y": b[1], "reaction": c}
    options = [f"--set=domain.mesh={file}", "--set=problem.diffusion=", *(f"--set=problem.{key}={value}" for key, value in keys.items())]
    for degree in range(1, 5):
        orders = pumice("verify", MIXED.format(last="y"), *options, f"--set=problem.source={rest + b.dot(slope)}", f"--set=method.degree={degree}")["orders"]
        require(
            orders["energy"] >= degree - 0.1 and orders["l2"] >= degree + 0.9,
            f"with every term, on curved cells, degree {degree} has the orders {orders['l2']:.2f} and {orders['energy']:.2f}",
        )
    flipped = pumice("verify", MIXED.format(last="y"), *options, f"--set=problem.source={rest + b[0] * slope[0] - b[1] * slope[1]}", status=1)
    require(flipped["orders"]["l2"] < 0.1 and "where 'exact' needs" in flipped["reason"], "a flipped sign of b in the source fails")


def check_node_orders() -> None:
    """Gmsh spaces the nodes of a straight cell evenly. One that is read in a wrong place bends it."""
    shapes = {"": 2, "Recombine Surface{1};": 2, LAYER % "": 3, LAYER % "Recombine;": 3, "Recombine Surface{1};" + LAYER % "Recombine;": 3}
    count = 0
    for (steps, dimension), order, serendipity in itertools.product(shapes.items(), range(2, 10), (0, 1)):
        file = gmsh("nodes.msh", dimension, f"{SQUARE} {steps} Mesh.SecondOrderIncomplete = {serendipity};", "-order", str(order))
        result = pumice("solve", "[problem]\nequation = poisson\nexact = x + 2 * y\n[method]\nrefinement = h\n[stop]\ncycles = 1", f"--set=domain.mesh={file}")
        if "notes" in result or result["cycles"][0]["error_energy"] > 1e-9:
            sys.exit(f"false: the cells of order {order} from '{steps}' are straight")
        count += 1
    require(count == 80, f"the nodes of {count} kinds of cell are where Gmsh puts them")


def check_round_shapes() -> None:
    """The squares of the first zeros of J_0 and of sin."""
    for name, dimension, geometry, exact, tolerance in (("disc", 2, DISC, 5.783185962946785, 1e-6), ("ball", 3, BALL, math.pi**2, 1e-4)):
        file = gmsh("round.msh", dimension, geometry, "-order", "4")
        result = pumice("solve", f"[problem]\nmass = 0.5\n[domain]\nmesh = {file}\n[stop]\ntolerance = {tolerance}")
        error = abs(result["eigenvalues"][0] - exact)
        require(result["status"] == "converged" and error <= tolerance, f"the {name} of order 4 has its level to {error:.0e}")


def check_output() -> None:
    """Against the closed form of hydrogen's ground state."""
    centre = np.array([0.3, -0.2, 0.5])

    def miss(points: Any, values: Any) -> float:
        return float(np.abs(values - np.exp(-np.linalg.norm(points - centre, axis=-1)) / math.sqrt(math.pi)).max())

    cycle = pumice("solve", "[problem]\nnucleus = H 0.3 -0.2 0.5\n[stop]\ntolerance = 1e-8", "--out=out")["cycles"][-1]
    mesh = meshio.read("out/solution.vtu")
    error = miss(mesh.points, mesh.point_data["psi_1"])
    whole = sum(len(block.data) for block in mesh.cells) == cycle["cells"]
    named = set(mesh.cell_data) == {"degree", "level", "enrichment", "indicator"}
    require(error < 1e-4 and whole and named, f"meshio reads all cells and their data, and the field to {error:.0e}")

    with open("out/psi_1.cube") as file:
        cube = read_cube(file)
    fractions = np.moveaxis(np.indices(cube["data"].shape), 0, -1) / cube["data"].shape
    error = miss((cube["origin"] + fractions @ cube["atoms"].cell[:]) / Bohr, cube["data"])
    placed = np.allclose(cube["atoms"].positions / Bohr, centre) and cube["atoms"].symbols[0] == "H"
    require(error < 1e-4 and placed, f"ASE reads the atom, and the field to {error:.0e}")


if __name__ == "__main__":
    for shape, recipe in TENSOR_MESHES.items():
        check_formats(shape, *recipe)
    for shape, ordered in ORDER_MESHES.items():
        check_orders(shape, *ordered)
    check_whole_operator()
    check_node_orders()
    check_round_shapes()
    check_output()
