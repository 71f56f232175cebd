"""The scalar 2D problems of Mitchell (2013), in nist/: unknowns and time to two tolerances.

    nist.py PUMICE [NAME]...

It fails if a run says `converged` while its true error is above the tolerance.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

TOLERANCES = (1e-2, 1e-4)
SECONDS = 30


def solve(path: Path, *settings: str) -> Any:
    """A run that takes too long is interrupted, and gives its last cycle."""
    command = ["timeout", "-s", "INT", str(SECONDS), sys.argv[1], "solve", str(path), "--json", "--quiet", "--threads=1", *(f"--set={s}" for s in settings)]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def row(path: Path) -> tuple[str, bool]:
    """The solution's own norm is the error of a run with no data, whose result is 0."""
    nothing = solve(path, "problem.source=0", "boundary.all.where=1", "boundary.all.value=0", "stop.cycles=1")
    norm, cells, sound = nothing["cycles"][0].get("error_energy"), [], True
    for tolerance in TOLERANCES:
        run = solve(path, f"stop.tolerance={tolerance}")
        last = run["cycles"][-1]
        error = last["error_energy"] / norm if norm else None
        sound &= run["status"] != "converged" or error is None or error <= tolerance
        shortfall = "" if run["status"] == "converged" else f" ({run['status']}, at {run['error_estimate']:.0e})"
        cells += [f"{last['unknowns']:,}{shortfall}", f"{last['seconds']:.2g}", "" if error is None else f"{error:.0e}"]
    number, name = path.stem.split("-", 1)
    return f"| {int(number)}. {name.replace('_', ' ').capitalize()} | {' | '.join(cells)} |", sound


def main() -> int:
    print("| Problem |", " ".join(f"Unknowns to {t:.0e} | Seconds | True error |" for t in TOLERANCES))
    print("|---" * (1 + 3 * len(TOLERANCES)) + "|")
    sound = True
    for path in sorted(Path(__file__).with_name("nist").glob("*.ini")):
        if len(sys.argv) == 2 or any(name in path.stem for name in sys.argv[2:]):
            text, own = row(path)
            print(text, "" if own else "FAULT: outside the tolerance", flush=True)
            sound &= own
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
