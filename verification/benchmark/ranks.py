"""Times solver = slepc on one and two ranks of one thread, and prints Markdown tables.

    ranks.py [poisson | quadratic | eigen | baseline]...

The time is that of the whole job, and the memory the peak of its largest rank. The jobs of a row take
turns, three times over, so that a drift in the machine's speed meets all alike; each gives its median.
`baseline` runs each side once.
"""

import csv
import json
import sys

from race import EXAMPLES, ROOT, execute, header, row

CUBE = ["method.refinement=global", "method.degree=1", "domain.box=0 1, 0 1, 0 1", "domain.cells=11", "stop.cycles=1"]
POISSON = ["problem.exact=", "problem.diffusion=", "problem.reaction=", "problem.source=1 + x * y"]


def job(ranks: int, file: str, *settings: str) -> tuple[int, float, float]:
    """The unknowns, the seconds and the MB."""
    keys = [f"--set={key}" for key in (*settings, "method.solver=slepc")]
    launcher = ["mpirun", "--mca", "btl", "self,vader", "-n", str(ranks)]
    command = [*launcher, str(ROOT / "build/slepc/pumice"), "solve", str(EXAMPLES / file), "--json", "--quiet", *keys]
    output, seconds, megabytes = execute(command)
    return json.loads(output)["cycles"][-1]["unknowns"], seconds, megabytes


def scale(name: str, file: str, cells: tuple[int, int], *settings: str) -> None:
    sizes = (2, cells[0]), (1, cells[1]), (2, cells[1])
    rounds = [[job(ranks, file, *settings, f"domain.cells={n}") for ranks, n in sizes] for _ in range(3)]
    small, one, two = (sorted((jobs[k] for jobs in rounds), key=lambda run: run[1])[1] for k in range(3))
    row(
        name, *(f"{run[0]:,} unknowns, {run[1]:.3g} s, {run[2]:.0f} MB" for run in (small, two)),
        f"{two[1] / small[1]:.1f}×, {two[2] / small[2]:.1f}×", f"{one[1]:.3g} s, {one[2]:.0f} MB", f"{one[1] / two[1]:.2f}×, {two[2] / one[2]:.0%}",
    )


def poisson() -> None:
    scale("Poisson, Q1", "manufactured.ini", (80, 172), *CUBE, *POISSON)


def quadratic() -> None:
    scale("Poisson, Q2", "manufactured.ini", (30, 64), *CUBE, *POISSON, "method.degree=2")


def eigen() -> None:
    scale("Oscillator, Q1", "harmonic.ini", (47, 101), "method.refinement=global", "stop.cycles=1")


def baseline() -> None:
    header("Hydrogen, adaptive Q1", "deal.II, amg lean", "Pumice, one rank", "Faster")
    output, _, megabytes = execute([ROOT / "build/baseline/peer", *"hydrogen h 1 1 200000 0 amg lean".split()])
    rows = list(csv.DictReader(output.splitlines()))
    unknowns, seconds, own = job(1, "hydrogen.ini", f"stop.cycles={len(rows)}")
    theirs = float(rows[-1]["seconds"])
    row(
        f"{len(rows)} cycles", f"{int(rows[-1]['free']):,} unknowns, {theirs:.3g} s, {megabytes:.0f} MB",
        f"{unknowns:,} unknowns, {seconds:.3g} s, {own:.0f} MB", f"{theirs / seconds:.1f}×",
    )


if __name__ == "__main__":
    parts = {"poisson": poisson, "quadratic": quadratic, "eigen": eigen, "baseline": baseline}
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    header("Problem", "A tenth, two ranks", "Two ranks", "Growth of time, memory", "One rank", "Two ranks' speed, memory")
    for part in sys.argv[1:] or parts:
        parts[part]()
