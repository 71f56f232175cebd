"""Draws the paper's experiments into docs/figures."""

import math
from itertools import groupby
from typing import Any

import matplotlib.pyplot as plt
import numpy

from studies import LEVELS, ROOT, Curve, eigenvalue, element_rows, poisson

COLOURS = {"Q1": "C3", "Q2": "C1", "hp": "C0", "PUM": "C2", "wide PUM": "C4", "tied PUM": "C5"}


def panels(rows: int, columns: int, **options: Any) -> list[Any]:
    _, axes = plt.subplots(rows, columns, figsize=(5 * columns, 3.8 * rows), layout="constrained", **options)
    return list(axes.flat)


def save(name: str) -> None:
    (ROOT / "docs/figures").mkdir(exist_ok=True)
    plt.savefig(ROOT / f"docs/figures/{name}.png", dpi=90, bbox_inches="tight")
    plt.close()


def plot(axis: Any, curve: Curve, method: str, style: str = ".-", labelled: bool = True) -> None:
    axis.loglog(curve.unknowns, curve.errors, style, color=COLOURS[method], label=method if labelled else None)
    axis.set_xlabel("unknowns")
    axis.legend()


def draw_eigenvalues() -> None:
    for axis, problem in zip(panels(1, 2), LEVELS):
        for method in ["Q1", "Q2", "hp", "PUM"] + ["wide PUM"] * (problem == "harmonic"):
            plot(axis, eigenvalue(problem, method), method)
        axis.set(title=f"{problem}, one state", ylabel="eigenvalue error")
    save("one-state")
    for axis, problem in zip(panels(1, 2), LEVELS):
        states = len(LEVELS[problem])
        for method in ["Q1", "hp", "PUM"]:
            for state in range(states):
                plot(axis, eigenvalue(problem, method, states, state), method, ":" if state else ".-", state == 0)
        axis.set(title=f"{problem}: lowest state (solid), next level (dotted)", ylabel="eigenvalue error")
    save("several-states")


def draw_poisson() -> None:
    cases = [(sigma, refinement) for sigma in (1, 0.1) for refinement in ("h", "global")]
    for axis, (sigma, refinement) in zip(panels(2, 2), cases):
        for method in ["Q1", "PUM", "tied PUM"]:
            plot(axis, poisson(sigma, method, refinement), method)
            if refinement == "h":
                plot(axis, poisson(sigma, method, refinement, "eta"), method, ":", False)
        axis.set(title=f"σ = {sigma}, refinement = {refinement}", ylabel="energy error" + " (solid), η (dotted)" * (refinement == "h"))
    save("poisson")


def draw_elements() -> None:
    rows = numpy.array(element_rows("determinant"))
    for column, (axis, title) in enumerate(zip(panels(1, 2), ["mass matrix", "Laplace matrix"])):
        axis.semilogy(-rows[:, 0], rows[:, 1 + 2 * column], ".-", label="as assembled")
        axis.semilogy(-rows[:, 0], rows[:, 2 + 2 * column], ".:", label="diagonal scaled to 1")
        axis.set(title=title, xlabel="distance of x₀ from the enriched cell", ylabel="determinant")
        axis.legend()
    save("determinants")
    axes = panels(1, 2, subplot_kw={"projection": "3d"})
    for (component, cell), samples in groupby(element_rows("shape"), lambda row: (int(row[0]), int(row[1]))):
        points = numpy.array(list(samples))
        x, y, value = (points[:, k].reshape(math.isqrt(len(points)), -1) for k in (2, 3, 4))
        axes[component].plot_surface(x, y, value, color=f"C{cell}", linewidth=0)
        axes[component].set(title=["bilinear", "times exp(−|x|)"][component], xlabel="x", ylabel="y")
        axes[component].view_init(30, -115)
    save("hanging-node")


def draw() -> None:
    draw_eigenvalues()
    draw_poisson()
    draw_elements()
