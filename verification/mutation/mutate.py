"""Changes one operator, constant or index of src/ at a time, and sees whether the
tests notice. It works on a copy of the tree, in build/mutation.

    mutate.py [--seed N] [--count N] [--only ID]...

Each mutant first meets the unit tests of its own layer. Those that pass them meet all other tests
together, and where one of these fails, the group is halved until the cause is found (Dorfman 1943).
A mutant counts as caught only if a test fails with it alone, and passes without it.
"""

import argparse
import re
import sys
from collections import Counter
from pathlib import Path

from mutants import Mutant, digest, mutants_of
from workshop import Stage, Test, Workshop

ROOT = Path(__file__).resolve().parents[2]
LEAST_CAUGHT = 0.92

SANITIZED = ("-DPUMICE_SANITIZE=address,undefined", "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_C_FLAGS=-O2 -g1")
STRICT = ("-DPUMICE_WERROR=ON",)  # as ci/test builds; a mutant that this refuses is not counted
UNIT = Stage("unit", "out", STRICT, "pumice_tests", 30)
STAGES = [
    UNIT,
    Stage("numerical", "out", STRICT, "pumice_verification", 120),
    Stage("host", "out", STRICT, "all", 120),
    Stage("sanitized", "sanitized", SANITIZED, "pumice_tests", 120),
]


def own_tests(workshop: Workshop, tests: list[Test], path: Path) -> list[Test]:
    """Those of a file's layer, which catch most of its mutants. The file's own come first."""
    homes = {
        f"{suite}/{name}": file.name
        for file in workshop.copy.glob(f"tests/{path.parts[1]}/*_test.c")
        for suite, name in re.findall(r"^Test\((\w+),\s*(\w+)", file.read_text(), re.M)
    }
    return sorted((test for test in tests if test.name in homes), key=lambda test: homes[test.name] != f"{path.stem}_test.c")


def fails(workshop: Workshop, test: Test, group: list[Mutant]) -> bool:
    if not workshop.builds(test.stage, group):
        sys.exit(f"these mutants build alone, but not together: {' '.join(mutant.name for mutant in group)}")
    return workshop.first_failure([test]) is not None


def culprits(workshop: Workshop, test: Test, group: list[Mutant]) -> list[Mutant]:
    """Those of a group that fail the test by themselves."""
    if not group or not fails(workshop, test, group):
        return []
    middle = len(group) // 2
    return group if middle == 0 else culprits(workshop, test, group[:middle]) + culprits(workshop, test, group[middle:])


def report(verdict: str, mutant: Mutant, test: Test | None = None) -> None:
    cause = f"    by {test.stage.name} test {test.name}" if test else ""
    print(f"{verdict:10} {mutant.name} {mutant.path}:{mutant.line}: {mutant.text}{cause}", flush=True)


def try_alone(workshop: Workshop, order: list[Mutant], count: int, caught: dict[Mutant, Test]) -> list[Mutant]:
    """Draws that many mutants that build, and returns those that their own layers miss."""
    tests = workshop.tests_of(UNIT)
    missed: list[Mutant] = []
    for mutant in order:
        if len(caught) + len(missed) == count:
            break
        if not workshop.builds(UNIT, [mutant]):
            report("invalid", mutant)
        elif test := workshop.first_failure(own_tests(workshop, tests, mutant.path)):
            caught[mutant] = test
            report("caught", mutant, test)
        else:
            missed.append(mutant)
    return missed


def try_together(workshop: Workshop, stage: Stage, group: list[Mutant], caught: dict[Mutant, Test]) -> None:
    """Takes the mutants that the stage catches out of the group."""
    pending = None
    while group:
        if not workshop.builds(stage, group):
            sys.exit(f"the {stage.name} tests do not build")
        pending = workshop.tests_of(stage) if pending is None else pending
        if (test := workshop.first_failure(pending)) is None:
            return
        pending.remove(test)
        for mutant in culprits(workshop, test, list(group)):
            group.remove(mutant)
            caught[mutant] = test
            report("caught", mutant, test)


def confirm(workshop: Workshop, witnesses: set[Test]) -> None:
    """Without a mutant, the tests that caught one must pass, and in half their time."""
    for stage in STAGES:
        tests = [test for test in witnesses if test.stage == stage]
        if tests and (not workshop.builds(stage, []) or workshop.first_failure(tests, 0.5)):
            sys.exit(f"on the unchanged tree, the {stage.name} test {tests[0].name} fails or is slow; run ci/test")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--only", action="append", help="try just this mutant")
    options = parser.parse_args()

    workshop = Workshop(ROOT, ROOT / "build/mutation")
    if not workshop.builds(UNIT, []):
        sys.exit("the unchanged tree does not build; run ci/test")
    named = {mutant.name: mutant for path in workshop.sources for mutant in mutants_of(workshop.copy, path)}
    order = options.only or sorted(named, key=lambda name: digest(f"{options.seed} {name}"))

    caught: dict[Mutant, Test] = {}
    missed = try_alone(workshop, [named[name] for name in order], options.count, caught)
    for stage in STAGES:
        try_together(workshop, stage, missed, caught)
    confirm(workshop, set(caught.values()))

    rows = Path(__file__).with_name("equivalent.txt").read_text().splitlines()
    explained = {row.split()[0] for row in rows if re.match(r"[0-9a-f]{8} ", row)}
    for mutant in missed:
        report("equivalent" if mutant.name in explained else "survived", mutant)
    stages = ", ".join(f"{n} by {name} tests" for name, n in Counter(test.stage.name for test in caught.values()).items())
    print(f"Of {len(named)} possible mutants, {len(caught) + len(missed)} were tried and {len(caught)} caught: {stages}")
    enough = options.only or len(caught) >= LEAST_CAUGHT * options.count
    return 0 if enough and all(mutant.name in explained for mutant in missed) else 1


if __name__ == "__main__":
    sys.exit(main())
