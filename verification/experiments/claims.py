"""Reruns the paper's experiments, draws them, and rewrites the table of claims in docs/paper.md."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

import figures
from studies import LEVELS, ROOT, Curve, eigenvalue, element_rows, poisson

# The claim, what was measured, and whether they agree: to half an order where the paper counts orders.
Claim = tuple[str, str, bool]
SIZE = 30000


def gain(worse: Curve, better: Curve) -> float:
    return worse.at(SIZE) / better.at(SIZE)


def about(ratio: float, orders: float) -> bool:
    return abs(math.log10(ratio) - orders) <= 0.5


def one_state() -> Iterator[Claim]:
    atom, well = (gain(eigenvalue(p, "Q1"), eigenvalue(p, "PUM")) for p in LEVELS)
    yield "Hydrogen: PUM is about 100× more accurate than Q1", f"{atom:.0f}×", about(atom, 2)
    yield "Oscillator: PUM gains too, but less", f"{well:.0f}×", 1 < well < atom
    for problem in LEVELS:
        plain, enriched = (eigenvalue(problem, method).order() for method in ("Q1", "PUM"))
        yield f"`{problem}`: PUM and Q1 have a like rate", f"orders {enriched:.2f} and {plain:.2f}", abs(plain - enriched) < 0.2
    wide = gain(eigenvalue("harmonic", "PUM"), eigenvalue("harmonic", "wide PUM"))
    yield "Oscillator: enriching [−5, 5]³ gains about 10⁶ over [−2.5, 2.5]³", f"{wide:.1e}", about(wide, 6)
    hp = gain(eigenvalue("hydrogen", "Q2"), eigenvalue("hydrogen", "hp"))
    yield "Hydrogen: hp has no big advantage over adaptive Q2", f"{hp:.1f}× more accurate", hp < 10


def several_states() -> Iterator[Claim]:
    for problem, levels in LEVELS.items():
        n = len(levels)
        gains = [gain(eigenvalue(problem, "Q1", n, k), eigenvalue(problem, "PUM", n, k)) for k in range(n)]
        yield f"`{problem}`, {n} states: PUM beats Q1 on every one", ", ".join(f"{g:.1f}×" for g in gains), min(gains) > 1
    errors = [eigenvalue("hydrogen", "PUM", 5, k).at(SIZE) for k in range(1, 5)]
    yield "Hydrogen, PUM: 2s converges sooner than 2p", "errors " + ", ".join(f"{e:.1e}" for e in errors), errors[0] < 0.9 * errors[1]
    first, last = (eigenvalue("hydrogen", "hp", 5, k).order() for k in (0, 4))
    yield "Hydrogen, hp: the first eigenvalue outruns any fixed low degree", f"order {first:.2f}; Q2 has 1.33", first > 4 / 3
    yield "Hydrogen, hp: the next level stagnates", f"order {last:.2f}; Q1 has 0.67", last < 2 / 3
    pum, hp = (max(eigenvalue("hydrogen", m, 5, k).reaches(1e-3) for k in range(5)) for m in ("PUM", "hp"))
    yield "Hydrogen: PUM and hp need about as many unknowns for five states to 1e-3", f"{pum:.0f} and {hp:.0f}", about(pum / hp, 0)


def potentials() -> Iterator[Claim]:
    tied = poisson(1, "tied PUM", "global").errors[-1] / poisson(1, "PUM", "global").errors[-1]
    yield "Poisson, σ = 1, finest global mesh: tying the enrichment doubles the error", f"{tied:.2f}×", 1.5 < tied < 3
    for sigma, claim in (1, "only slightly"), (0.1, "about 100×"):
        gains = [gain(poisson(sigma, "Q1", r), poisson(sigma, "PUM", r)) for r in ("h", "global")]
        agrees = all(1 < g < 3 if sigma == 1 else about(g, 2) for g in gains)
        yield f"Poisson, σ = {sigma}: PUM is {claim} more accurate", f"{gains[0]:.1f}× adaptive, {gains[1]:.1f}× global", agrees
        orders = [poisson(sigma, m, "h", q).order() for m, q in (("Q1", "error_energy"), ("PUM", "error_energy"), ("PUM", "eta"))]
        yield f"Poisson, σ = {sigma}: Q1, PUM and PUM's η have a like rate", "orders " + ", ".join(f"{o:.2f}" for o in orders), max(orders) - min(orders) < 0.1


def elements() -> Iterator[Claim]:
    near, far = element_rows("determinant")[0], element_rows("determinant")[-1]
    yield (
        "Two elements: both determinants go to 0 as x₀ moves away",
        f"10 cells away they are {far[1] / near[1]:.0e} and {far[3] / near[3]:.0e} of their first value; "
        f"with the diagonal scaled, {far[2] / near[2]:.2f} and {far[4] / near[4]:.2f}",
        max(far[1] / near[1], far[3] / near[3]) < 1e-6,
    )
    values = defaultdict(list)
    for component, _, x, y, value in element_rows("shape"):
        values[component, x, y].append(value)
    jump = max(max(sides) - min(sides) for sides in values.values())
    yield "Constraints that ignore f make enriched shape functions continuous at a hanging node", f"largest jump {jump:.0e}", jump < 1e-14
    lowest = [min(eigenvalue("harmonic", "wide PUM", quadrature=rule).errors) for rule in ("gauss", "auto")]
    yield "Too wide an enrichment loses convergence from above", f"least error on [−5, 5]³: {lowest[0]:+.0e} with `gauss`, {lowest[1]:+.0e} with `auto`", min(lowest) < 0


def main() -> None:
    figures.draw()
    table = "| Claim | Measured | Agrees |\n|---|---|---|\n"
    for group in one_state, several_states, potentials, elements:
        table += "".join(f"| {claim} | {measured} | {'yes' if agrees else '**no**'} |\n" for claim, measured, agrees in group())
    page = ROOT / "docs/paper.md"
    page.write_text(re.sub(r"\| Claim \| Measured \| Agrees \|\n(\|.*\n)*", lambda _: table, page.read_text()))
    print(table)


if __name__ == "__main__":
    main()
