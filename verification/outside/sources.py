"""Compares the code that `pumice source` prints with SymPy's own derivation, on random problems.

    sources.py PUMICE [--count N] [--seed N]

SymPy prints each formula, differentiates it, and evaluates the result with 40 digits. The C and the
Fortran are compiled with warnings as errors. It writes into the current folder.
"""

import argparse
import ctypes
import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import mpmath
import numpy as np
import sympy as sp

AXES = sp.symbols("x y z", real=True)
AGREEMENT = 1e-12
POINTS = 4

# Each keeps its argument within its domain, and its value moderate.
WRAPPERS: list[Callable[[Any], Any]] = [
    sp.sin, sp.cos, sp.tanh, sp.atan, sp.asinh, sp.erf, sp.erfc, sp.sech, lambda u: u**2, lambda u: u**3,
    lambda u: sp.exp(sp.sin(u)), lambda u: sp.tan(sp.cos(u)), lambda u: sp.sinh(sp.cos(u)), lambda u: sp.cosh(sp.sin(u)),
    lambda u: sp.log(2 + u**2), lambda u: sp.sqrt(1 + u**2), lambda u: (1 + u**2) ** sp.Rational(-2, 3), lambda u: (2 + sp.sin(u)) ** -2,
    lambda u: sp.asin(sp.sin(u) / 2), lambda u: sp.acos(sp.cos(u) / 3), lambda u: sp.atanh(sp.sin(u) / 2), lambda u: sp.acosh(2 + u**2),
    lambda u: sp.besselj(1, u), lambda u: sp.bessely(0, 2 + sp.sin(u)), lambda u: sp.besseli(2, sp.cos(u)),
    lambda u: sp.besselk(sp.Rational(1, 3), 2 + sp.cos(u)), lambda u: sp.besselj(sp.Rational(2, 3), 2 + sp.cos(u)),
]
JOINERS: list[Callable[[Any, Any], Any]] = [
    lambda u, v: u + v, lambda u, v: u - v, lambda u, v: u * v, lambda u, v: u * v, lambda u, v: u / (2 + sp.cos(v)),
    lambda u, v: (2 + sp.sin(u)) ** sp.cos(v), lambda u, v: sp.atan2(u, 2 + v**2),
]
# The Fortran is called through this, as the C is.
SHIM = """
subroutine all_of_{k}(p, out) bind(c)
    use, intrinsic :: iso_c_binding
    use manufactured_{k}
    real(c_double) :: p(3), out(5)
    out = [exact(p(1), p(2), p(3)), exact_gradient(p(1), p(2), p(3)), source(p(1), p(2), p(3))]
end subroutine
"""


def formula(draw: random.Random, axes: Any, depth: int) -> Any:
    if depth == 0:
        return sp.Rational(draw.choice([-1, 1]) * draw.randint(1, 9), 4) * draw.choice(axes) + draw.choice([0, 1, sp.pi / 5])
    if draw.random() < 0.5:
        return draw.choice(WRAPPERS)(formula(draw, axes, depth - 1))
    return draw.choice(JOINERS)(formula(draw, axes, depth - 1), formula(draw, axes, draw.randrange(depth)))


def pose(draw: random.Random) -> tuple[str, list[list[Any]]]:
    """A problem file; and the terms of the solution, of its three slopes and of the source."""
    axes = AXES[: draw.randint(1, 3)]
    u = formula(draw, axes, 3)
    if draw.random() < 0.25:
        u += sp.Piecewise((formula(draw, axes, 1), axes[0] < sp.Rational(1, 7)), (formula(draw, axes, 1), True))
    keys = {"exact": u, "reaction": formula(draw, axes, 1)}
    keys |= {f"velocity_{x}": formula(draw, axes, draw.randint(0, 1)) for x in axes if draw.random() < 0.7}
    if draw.random() < 0.5:
        keys["diffusion"] = 2 + sp.sin(formula(draw, axes, 1))
    else:
        keys |= {f"diffusion_{x}{y}": 4 * (x == y) + sp.sin(formula(draw, axes, 0)) for i, x in enumerate(axes) for y in axes[i:]}
    terms = [keys["reaction"] * u] + [keys.get(f"velocity_{x}", 0) * u.diff(x) for x in axes]
    for x in axes:
        for y in axes:
            entry = keys.get("diffusion_" + "".join(sorted(f"{x}{y}")), keys.get("diffusion", 0) if x == y else 0)
            terms.append(-sp.diff(entry * u.diff(y), x))
    text = "[problem]\nequation = poisson\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())
    return text, [[u], *([u.diff(x)] for x in AXES), terms]


def printed(command: str, text: str, language: str) -> str:
    Path("source.ini").write_text(text)
    return subprocess.run([command, "source", "source.ini", "--language", language], stdout=subprocess.PIPE, text=True, check=True).stdout


def compiled(compiler: list[str], name: str, code: str) -> ctypes.CDLL:
    Path(name).write_text(code)
    subprocess.run([*compiler, "-Wall", "-Wextra", "-pedantic", "-Werror", "-fPIC", "-shared", name, "-lgsl", "-lm", "-o", f"{name}.so"], check=True)
    return ctypes.CDLL(f"./{name}.so")


def in_c(k: int, code: str) -> str:
    names = "".join(f"#undef {name}\n#define {name} {name}_{k}\n" for name in ("exact", "exact_gradient", "source"))
    calls = "out[0] = exact(p[0], p[1], p[2]); exact_gradient(p[0], p[1], p[2], out + 1); out[4] = source(p[0], p[1], p[2]);"
    return f"{names}{code}void all_of_{k}(const double *p, double *out) {{ {calls} }}\n"


def call(library: ctypes.CDLL, k: int, point: list[float]) -> list[float]:
    out = (ctypes.c_double * 5)()
    getattr(library, f"all_of_{k}")((ctypes.c_double * 3)(*point), out)
    return list(out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    mpmath.mp.dps = 40
    draw = random.Random(options.seed)
    problems = [pose(draw) for _ in range(options.count)]
    c = compiled(["gcc", "-std=c99"], "sources.c", "".join(in_c(k, printed(options.command, text, "c")) for k, (text, _) in enumerate(problems)))
    modules = [printed(options.command, text, "fortran").replace("module manufactured", f"module manufactured_{k}") + SHIM.format(k=k) for k, (text, _) in enumerate(problems)]
    fortran = compiled(["gfortran", "-std=f2008"], "sources.f90", "".join(modules))

    worst = {"C": 0.0, "Fortran": 0.0, "Python": 0.0}
    for k, (text, terms) in enumerate(problems):
        python: dict[str, Any] = {}
        exec(printed(options.command, text, "python"), python)
        points = [[draw.uniform(-1, 1) for _ in AXES] for _ in range(POINTS)]
        columns = np.transpose(points)
        by_python = np.transpose([python["exact"](*columns), *python["exact_gradient"](*columns), python["source"](*columns)])
        truth = sp.lambdify(AXES, [term for part in terms for term in part], "mpmath", cse=not any(part[0].has(sp.Piecewise) for part in terms))
        for point, own in zip(points, by_python):
            values = truth(*map(mpmath.mpf, point))
            wanted = [*values[:4], sum(values[4:])]
            for language, found in (("C", call(c, k, point)), ("Fortran", call(fortran, k, point)), ("Python", own)):
                misses = [float(abs(a - b) / max(1, abs(b))) for a, b in zip(found, wanted)]
                if not all(miss <= AGREEMENT for miss in misses):
                    sys.exit(f"the {language} of this problem is off by {misses} at {point}:\n{text}")
                worst[language] = max(worst[language], *misses)
    print(f"on {options.count} random problems, the printed code agrees with SymPy:", ", ".join(f"{name} to {miss:.0e}" for name, miss in worst.items()))


if __name__ == "__main__":
    main()
