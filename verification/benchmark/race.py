"""Times Pumice beside the baseline on one thread each, and prints Markdown tables.

    race.py [methods | tolerance | warm | chains]...

Pumice's time is that of its whole process, and the median of several runs. The baseline's is the one
that it reports, which leaves out its start-up.
"""

import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "docs/examples"
H2_PLUS = "problem.eigenvalues=-1.1026342144949"  # Madsen and Peek (1971)


@dataclass
class Run:
    seconds: float
    megabytes: float
    unknowns: int
    errors: Sequence[float]  # of each cycle, where they are known
    solving: float = 0  # the share of the time


def execute(command: Sequence[str | Path], threads: int = 1) -> tuple[str, float, float]:
    """Returns the output, the seconds and the peak of memory in MB."""
    environment = os.environ | {"OMP_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": str(threads)}
    with tempfile.TemporaryFile("w+") as output:
        began = time.monotonic()
        process = subprocess.Popen(command, stdout=output, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"{command} ended with {process.returncode}")
        output.seek(0)
        return output.read(), seconds, usage.ru_maxrss * 1024 / 1e6


def baseline(arguments: str) -> Run:
    output, _, megabytes = execute([ROOT / "build/baseline/peer", *arguments.split(), "direct", "lean"])
    last = list(csv.DictReader(output.splitlines()))[-1]
    error = max(abs(float(value)) for key, value in last.items() if key.startswith("error"))
    return Run(float(last["seconds"]), megabytes, int(last["free"]), [error])


def pumice(path: Path, *settings: str, threads: int = 1, repeats: int = 5) -> Run:
    command = [str(ROOT / "build/release/pumice"), "solve", str(path), "--json", "--quiet", "--threads", str(threads)]
    runs = [execute(command + [word for setting in settings for word in ("--set", setting)], threads) for _ in range(repeats)]
    cycles = json.loads(runs[0][0])["cycles"]
    return Run(
        statistics.median(seconds for _, seconds, _ in runs), runs[0][2], cycles[-1]["unknowns"],
        [abs(cycle.get("error_eigenvalues", 0)) for cycle in cycles],
        sum(cycle["phases"]["solve"] for cycle in cycles) / cycles[-1]["seconds"],
    )


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def summary(run: Run) -> str:
    return f"{run.seconds:.3g} s, {run.megabytes:.0f} MB, {run.unknowns:,} unknowns"


def methods() -> None:
    """Both sides stop at the first cycle that is within the error."""
    header("Method", "Error", "deal.II", "Pumice", "Faster", "Memory", "In the eigensolver", "Second thread")
    for name, error, arguments, file, settings in (
        ("h, Q1", 2e-3, "h 1", "hydrogen.ini", ["method.refinement=h"]),
        ("hp, up to degree 4", 1.5e-4, "hp 4", "hydrogen.ini", ["method.refinement=hp"]),
        ("PUM, Q1", 1.5e-4, "pum 1", "hydrogen-pum.ini", ["method.refinement=h"]),
    ):
        errors = pumice(EXAMPLES / file, *settings, "stop.cycles=", "stop.unknowns=20000", repeats=1).errors
        settings.append(f"stop.cycles={1 + next(k for k, e in enumerate(errors) if e <= error)}")
        theirs = sorted((baseline(f"hydrogen {arguments} 1 200000 {error}") for _ in range(3)), key=lambda run: run.seconds)[1]
        ours, paired = pumice(EXAMPLES / file, *settings), pumice(EXAMPLES / file, *settings, threads=2)
        row(
            name, f"{error:.1e}", summary(theirs), summary(ours), f"{theirs.seconds / ours.seconds:.1f}×",
            f"{ours.megabytes / theirs.megabytes:.0%}", f"{ours.solving:.0%}", f"{ours.seconds / paired.seconds:.2f}×",
        )


def tolerance() -> None:
    """The baseline is told the exact answer, so that it can stop. Pumice is not."""
    header("Problem", "Tolerance", "deal.II", "Pumice", "True error", "Faster")
    turned = ["problem.nucleus=H 1 1 1", "problem.nucleus=H 1.72 0.04 2.6", H2_PLUS]
    automatic = ["method.refinement=auto", "domain.cells=", "stop.cycles="]
    for limit, arguments, variants in (
        (1e-6, "h2plus h 4 1 200000", [
            ("H2+", "h2plus.ini", [H2_PLUS]),
            ("H2+, turned and shifted", "h2plus.ini", turned),
            ("H2+, turned, in a given box", "h2plus.ini", [*turned, "domain.box=-20 20, -20 20, -20 20"]),
        ]),
        (1e-5, "hydrogen h 3 5 150000", [("hydrogen, 5 states", "hydrogen.ini", [*automatic, "domain.box=", "problem.states=5"])]),
        (1e-6, "harmonic h 4 4 150000", [("oscillator, 4 states", "harmonic.ini", [*automatic, "problem.states=4"])]),
    ):
        theirs = baseline(f"{arguments} {limit}")
        for name, file, settings in variants:
            ours = pumice(EXAMPLES / file, *settings, f"stop.tolerance={limit}")
            row(name, f"{limit:.0e}", summary(theirs), summary(ours), f"{ours.errors[-1]:.0e}", f"{theirs.seconds / ours.seconds:.0f}×")


def warm() -> None:
    """What the block iteration gains by starting from the last cycle's states."""
    header("Problem", "`eigensolver = auto`", "`eigensolver = arpack`", "Gain")
    automatic = ["method.refinement=auto", "domain.cells=", "stop.cycles="]
    for name, file, settings in (
        ("H2+, to 1e-8", "h2plus.ini", ["stop.tolerance=1e-8"]),
        ("hydrogen, 5 states, to 1e-7", "hydrogen.ini", [*automatic, "domain.box=", "problem.states=5", "stop.tolerance=1e-7"]),
        ("oscillator, 4 states, to 1e-6", "harmonic.ini", [*automatic, "problem.states=4", "stop.tolerance=1e-6"]),
        ("L-shape, 10 states, to 1e-8", "l-shape.ini", [*automatic, "problem.states=10", "problem.eigenvalues=", "stop.tolerance=1e-8"]),
    ):
        blocks, arpack = (pumice(EXAMPLES / file, *settings, f"method.eigensolver={choice}") for choice in ("auto", "arpack"))
        row(name, f"{blocks.seconds:.3g} s", f"{arpack.seconds:.3g} s", f"{arpack.seconds / blocks.seconds:.2f}×")


def chains() -> None:
    header("Protons, 2 bohr apart", "Lowest state to 1e-5")
    for count in 2, 6, 20, 40:
        nuclei = [f"problem.nucleus=H 0 0 {2 * k}" for k in range(count)]
        row(str(count), summary(pumice(EXAMPLES / "h2plus.ini", *nuclei, "stop.tolerance=1e-5", repeats=3)))


if __name__ == "__main__":
    parts = {"methods": methods, "tolerance": tolerance, "warm": warm, "chains": chains}
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    for part in sys.argv[1:] or parts:
        parts[part]()
