"""Asks `refinement = auto` for a tolerance on seeded random problems, and checks its promise.

    sweep.py PUMICE [--count N] [--first N] [--unknowns N] [--keep FOLDER]
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import answers
from families import FAMILIES

PUBLISHED_H2_PLUS = -1.1026342144949  # Madsen and Peek (1971)


@dataclass
class Result:
    converged: bool
    faults: list[str]
    effectivity: float = 0  # the estimate over the true error


def attempt(command: str, folder: Path, seed: int, unknowns: int) -> Result:
    family = FAMILIES[seed % len(FAMILIES)]
    case, path = family(random.Random(seed)), folder / f"{seed}.ini"
    path.write_text(case.text)
    limits = ["--threads", "1", "--set", f"stop.unknowns={unknowns}"] if unknowns else ["--threads", "1"]
    run = subprocess.run([command, "solve", path, "--json", "--quiet", *limits], capture_output=True, text=True, check=False)
    label = f"{seed:4} {family.__name__:20}"
    if run.returncode not in (0, 1):
        print(label, "FAULT: exit", run.returncode, run.stderr.strip(), flush=True)
        return Result(False, ["failed"])
    answer = json.loads(run.stdout)
    last = answer["cycles"][-1]
    misses = [found - exact for found, exact in zip(answer.get("eigenvalues", []), case.eigenvalues)]
    error = max(abs(miss) for miss in misses) if misses else last["error_energy"] / case.norm
    result = Result(answer["status"] == "converged", [], answer["error_estimate"] / max(error, 1e-300))
    if result.converged and error > case.tolerance:
        result.faults.append("FAULT: converged, but outside the tolerance")
    if misses and min(misses) < -1e-12 * max(abs(exact) for exact in case.eigenvalues):
        result.faults.append("FAULT: below the truth")
    print(
        label, f"{answer['status']:9} error/tolerance {error / case.tolerance:7.1e}, estimate/error {result.effectivity:7.1f},",
        f"{len(answer['cycles']):2} cycles, {last['unknowns']:6} unknowns, {last['seconds']:6.2f} s", *result.faults, run.stderr.strip(), flush=True,
    )
    return result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command")
    parser.add_argument("--count", type=int, default=256)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--unknowns", type=int, default=0, help="stop each run at this size")
    parser.add_argument("--keep", type=Path, help="write the problem files here")
    options = parser.parse_args()
    if abs(answers.two_centres(1, 1, 2)[0] - PUBLISHED_H2_PLUS) > 1e-12:
        sys.exit("the two-centre solver misses the published energy of H2+")

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        seeds = range(options.first, options.first + options.count)
        results = list(pool.map(lambda seed: attempt(options.command, options.keep or Path(scratch), seed, options.unknowns), seeds))
    converged, faults = sum(result.converged for result in results), sum(bool(result.faults) for result in results)
    ratios = sorted(result.effectivity for result in results if result.converged)
    print(f"{converged} of {len(results)} converged, with {faults} faults.")
    print(f"Estimate over error: least {ratios[0]:.2f}, median {statistics.median(ratios):.1f}; at most 10 in {sum(r <= 10 for r in ratios)}.")
    return 0 if faults == 0 and converged >= 0.98 * len(results) and statistics.median(ratios) <= 10 else 1


if __name__ == "__main__":
    sys.exit(main())
