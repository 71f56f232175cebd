"""Times each problem with bounds and without, in alternating runs on one thread.

    enclosures.py PUMICE
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

PAIRS, ENOUGH_SECONDS = 7, 60  # a problem gets no further pair once it has taken that long
LATTICE = "potential = 5*cos(x) + 2*cos(1.618034*x)"
PROBLEMS = {
    "H2+": (1e-6, "nucleus = H 0 0 -1\nnucleus = H 0 0 1"),
    "Hydrogen, 5 states": (1e-5, "nucleus = H 0 0 0\nstates = 5"),
    "Oscillator in 3D, 4 states": (1e-6, "potential = r^2/2\nstates = 4\n[domain]\nbox = -10 10, -10 10, -10 10"),
    "L-shape": (1e-6, "mass = 0.5\n[domain]\nbox = -1 1, -1 1\ncut = 0 1, -1 0"),
    "Lattice in 1D": (1e-6, f"{LATTICE}\n[domain]\nbox = -50 50"),
    "Lattice in 2D": (1e-6, f"{LATTICE} + y^2/2\n[domain]\nbox = -50 50, -6 6"),
    "Lattice in a trap, 2 states": (1e-6, "potential = 5.67*cos(x) + 2.008*cos(0.525*x + 2.961) + 0.0005*x^2\nstates = 2"),
    "Well with a ramp, 2 states": (1e-6, "potential = if((x > 0)*(x < 2), x, 20)\nstates = 2"),
    "Triangular well, 3 states": (1e-9, "potential = if(x < 0, 0.3/27.211386, 1e-5*x)\nmass = 0.067\nstates = 3"),
    "Hydrogen in a shell well, 2 states": (1e-6, "potential = -1/r - 0.3*(r > 5.8)*(r < 7.7)\nstates = 2"),
    "Lennard-Jones well": (1e-9, "potential = 4*4.5e-4*((6.4/r)^12 - (6.4/r)^6)\nmass = 1000\n[domain]\nbox = 0 80"),
}


def solve(command: str, path: Path, bounds: str) -> dict[str, Any]:
    arguments = [command, "solve", str(path), "--json", "--quiet", "--threads", "1", "--set", f"method.bounds={bounds}"]
    answer: dict[str, Any] = json.loads(subprocess.run(arguments, capture_output=True, text=True, check=True).stdout)
    return answer


def main(command: str) -> None:
    print("| Problem | Tolerance | Widest enclosure | Seconds | Times the plain run |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "problem.ini"
        for name, (tolerance, problem) in PROBLEMS.items():
            path.write_text(f"[problem]\n{problem}\n[stop]\ntolerance = {tolerance}\n")
            pairs: list[tuple[dict[str, Any], dict[str, Any]]] = []
            began = time.monotonic()
            while len(pairs) < PAIRS and time.monotonic() - began < ENOUGH_SECONDS:
                pairs.append((solve(command, path, "no"), solve(command, path, "yes")))
            times = [[answer["cycles"][-1]["seconds"] for answer in pair] for pair in pairs]
            width = max(upper - lower for lower, upper in zip(pairs[0][1]["lower_bounds"], pairs[0][1]["upper_bounds"]))
            seconds, ratio = statistics.median(b for _, b in times), statistics.median(b / a for a, b in times)
            print(f"| {name} | {tolerance:.0e} | {width:.1e} | {seconds:.2g} | {ratio:.1f} |".replace("e-0", "e-"), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
