"""Compares each directory's coverage with its floor, and names the change's uncovered lines.

    gate.py GCOVR_JSON FLOORS [BASE]
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Tally:
    covered: int = 0
    total: int = 0

    def add(self, count: int) -> None:
        self.covered += count > 0
        self.total += 1

    def percent(self) -> float:
        return 100 * self.covered / self.total if self.total else 0.0


def read_floors(path: Path) -> dict[str, tuple[float, float]]:
    rows = [line.split() for line in path.read_text().splitlines() if line and line[0] != "#"]
    return {name: (float(lines), float(branches)) for name, lines, branches in rows}


def git(*arguments: str) -> str:
    """Empty outside a repository, or where the revision does not exist."""
    return subprocess.run(["git", *arguments], capture_output=True, text=True, check=False).stdout


def changed_lines(base: str) -> set[tuple[str, int]]:
    changed: set[tuple[str, int]] = set()
    name = ""
    for line in git("diff", "--unified=0", "--no-prefix", base, "--", "src").splitlines():
        if line.startswith("+++ "):
            name = line[4:]
        elif hunk := re.match(r"@@ \S+ \+(\d+)(?:,(\d+))? @@", line):
            changed.update((name, int(hunk[1]) + k) for k in range(int(hunk[2] or 1)))
    for name in git("ls-files", "--others", "--exclude-standard", "src").splitlines():
        changed.update((name, k + 1) for k in range(Path(name).read_bytes().count(b"\n")))
    return changed


def main() -> int:
    floors = read_floors(Path(sys.argv[2]))
    usual_base = "HEAD" if git("status", "--porcelain", "src") else "HEAD~1"
    base = sys.argv[3] if len(sys.argv) > 3 else usual_base
    changed = changed_lines(base)

    lines: dict[str, Tally] = defaultdict(Tally)
    branches: dict[str, Tally] = defaultdict(Tally)
    for source in json.loads(Path(sys.argv[1]).read_text())["files"]:
        directory = Path(source["file"]).parent.as_posix()
        for line in source["lines"]:
            if line["gcovr/noncode"]:
                continue
            lines[directory].add(line["count"])
            for branch in line["branches"]:
                branches[directory].add(branch["count"])
            if line["count"] == 0 and (source["file"], line["line_number"]) in changed:
                print(f"{source['file']}:{line['line_number']}: changed since {base}, and not covered")

    failures = []
    print(f"{'directory':16}{'lines':>8}{'floor':>7}{'branches':>10}{'floor':>7}")
    for directory in sorted(lines.keys() | floors.keys()):
        if directory not in floors:
            failures.append(f"{directory} has no floor in {sys.argv[2]}")
            continue
        have, floor = (lines[directory].percent(), branches[directory].percent()), floors[directory]
        print(f"{directory:16}{have[0]:8.1f}{floor[0]:7.0f}{have[1]:10.1f}{floor[1]:7.0f}")
        if have[0] < floor[0] or have[1] < floor[1]:
            failures.append(f"{directory} is under its floor")
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
