"""What embedding costs: two host threads beside one, the default threads on a small problem, and a
restart beside a fresh run. Each figure is the median ratio of runs that take turns."""

import os
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pumice

H2PLUS = {"nucleus": ["H 0 0 -1", "H 0 0 1"]}
L_SHAPE = {"box": [(-1, 1), (-1, 1)], "cut": [(0, 1), (-1, 0)]}
SIDE_BY_SIDE: dict[str, dict[str, Any]] = {
    "H2+": H2PLUS | {"tolerance": 1e-6},
    "Hydrogen, 5 states": {"nucleus": "H 0 0 0", "states": 5, "tolerance": 1e-5},
    "Oscillator, 4 states": {"potential": "r^2 / 2", "states": 4, "tolerance": 1e-6},
    "Poisson in a cube": {"equation": "poisson", "box": [(0, 1)] * 3, "source": 1, "tolerance": 1e-3},
    "L-shape, 10 states, by ARPACK in each cycle": L_SHAPE | {"states": 10, "tolerance": 1e-6, "eigensolver": "arpack"},
}
SMALL: dict[str, dict[str, Any]] = {
    "Oscillator in 1D": {"potential": "x^2 / 2"},
    "Poisson in a square": {"equation": "poisson", "box": [(0, 1)] * 2, "exact": "sin(x) * exp(y)"},
}
RESTARTED: dict[str, tuple[dict[str, Any], float]] = {
    "H2+": (H2PLUS, 1e-6),
    "Hydrogen, 5 states": ({"nucleus": "H 0 0 0", "states": 5}, 1e-5),
    "Oscillator, 4 states": ({"potential": "r^2 / 2", "states": 4}, 1e-5),
    "L-shape": (L_SHAPE, 1e-7),
    "Water": ({"equation": "kohn-sham", "molecule": Path(__file__).resolve().parents[2] / "docs/examples/water.xyz"}, 1e-3),
}


def seconds(job: Callable[[], object]) -> float:
    began = time.perf_counter()
    job()
    return time.perf_counter() - began


def compare(name: str, job: Callable[[], object], base: Callable[[], object], pairs: int, remark: str = "") -> None:
    times = [(seconds(base), seconds(job)) if pair % 2 else (seconds(job), seconds(base))[::-1] for pair in range(pairs)]
    print(f"| {name} | {statistics.median(a for a, _ in times):.2g} s | {statistics.median(b / a for a, b in times):.2f} |{remark}", flush=True)


def on_threads(count: int, keys: dict[str, Any], solves: int) -> None:
    threads = [threading.Thread(target=lambda: [pumice.solve(threads=1, **keys) for _ in range(solves)]) for _ in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()


def compare_restart(name: str, keys: dict[str, Any], tolerance: float, path: Path) -> None:
    def solve(restart: Path | None) -> float:
        solution = pumice.solve(threads=1, tolerance=tolerance / 10, restart=restart, **keys)
        return float(solution.energy if "equation" in keys else solution.eigenvalues[-1])

    pumice.solve(tolerance=tolerance, **keys).save(path)
    compare(f"{name}, from {tolerance:g}", lambda: solve(path), lambda: solve(None), 5, f" {abs(solve(path) - solve(None)):.0e} |")


def main() -> None:
    print("| Two host threads | One | Two over one |\n|---|---|---|")
    for name, keys in SIDE_BY_SIDE.items():
        compare(name, lambda: on_threads(2, keys, 1), lambda: on_threads(1, keys, 1), 9)
        compare(f"{name}, five solves in a row", lambda: on_threads(2, keys, 5), lambda: on_threads(1, keys, 5), 3)
    print(f"\n| Small problem | One thread | The default ({os.cpu_count()}) over one |\n|---|---|---|")
    for name, keys in SMALL.items():
        compare(name, lambda: pumice.solve(**keys), lambda: pumice.solve(threads=1, **keys), 301)
    print("\n| To a tenth of the tolerance | Fresh | Restarted over fresh | Difference |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, (keys, tolerance) in RESTARTED.items():
            compare_restart(name, keys, tolerance, Path(folder) / "saved.pum")


if __name__ == "__main__":
    main()
