"""The paper's convergence studies, as runs of the command."""

import json
import math
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build/experiments"
LEVELS = {"hydrogen": [-0.5] + 4 * [-0.125], "harmonic": [1.5] + 3 * [2.5]}
METHODS = {
    "Q1": ("", ()),
    "Q2": ("", ("method.degree=2",)),
    "hp": ("", ("method.refinement=hp",)),
    "PUM": ("-pum", ()),
    "wide PUM": ("-pum", ("domain.cells=4",)),
    "tied PUM": ("-pum", ("enrichment.core.tied=yes",)),
}


@dataclass
class Curve:
    unknowns: list[float]
    errors: list[float]

    def at(self, unknowns: float) -> float:
        """Interpolated between two cycles, on logarithmic axes."""
        k = next(k for k in range(1, len(self.unknowns)) if self.unknowns[k] >= unknowns)
        part = math.log(unknowns / self.unknowns[k - 1], self.unknowns[k] / self.unknowns[k - 1])
        return float(self.errors[k - 1] * (self.errors[k] / self.errors[k - 1]) ** part)

    def order(self) -> float:
        """In the number of unknowns, over their last tenfold growth."""
        return math.log10(self.at(self.unknowns[-1] / 10) / self.errors[-1])

    def reaches(self, error: float) -> float:
        """The unknowns of the first cycle within that error."""
        return next((n for n, e in zip(self.unknowns, self.errors) if e <= error), math.inf)


@cache
def cycles(problem: str, method: str, *settings: str) -> list[dict[str, list[float]]]:
    suffix, own = METHODS[method]
    command = [str(BUILD / "pumice"), "solve", f"{ROOT}/docs/examples/{problem}{suffix}.ini", "--json", "--quiet"]
    for setting in ("stop.cycles=", *own, *settings):
        command += ["--set", setting]
    print(problem, method, *settings, flush=True)
    result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return [{key: value if isinstance(value, list) else [value] for key, value in cycle.items()} for cycle in result["cycles"]]


def eigenvalue(problem: str, method: str, states: int = 1, state: int = 0, quadrature: str = "auto") -> Curve:
    rows = cycles(problem, method, f"problem.states={states}", "stop.unknowns=30000", f"method.quadrature={quadrature}")
    return Curve([row["unknowns"][0] for row in rows], [row["eigenvalues"][state] - LEVELS[problem][state] for row in rows])


def poisson(sigma: float, method: str, refinement: str, quantity: str = "error_energy") -> Curve:
    size = 200000 if refinement == "global" else 30000
    rows = cycles("poisson", method, f"constants.sigma={sigma}", f"method.refinement={refinement}", f"stop.unknowns={size}")
    return Curve([row["unknowns"][0] for row in rows], [row[quantity][0] for row in rows])


@cache
def element_rows(kind: str) -> list[list[float]]:
    lines = subprocess.run([BUILD / "pumice_elements"], stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    return [[float(word) for word in line.split()[1:]] for line in lines if line.startswith(kind)]
