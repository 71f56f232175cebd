"""A picture of a state, by Matplotlib."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ._library import Reals

LINE_POINTS = 1001
SIDE_POINTS = 201


def plot_state(evaluate: Callable[[Reals], Reals], dimension: int, low: Reals, high: Reals, peak: Reals, name: str, axes: Any) -> Any:
    if axes is None:
        import matplotlib.pyplot

        axes = matplotlib.pyplot.subplots()[1]
    if dimension == 1:
        x = np.linspace(low[0], high[0], LINE_POINTS)
        axes.plot(x, evaluate(x), label=name)
        axes.set(xlabel="x")
        axes.legend()
        return axes

    # The plane that holds the two longest sides shows most.
    normal = 2 if dimension == 2 else 2 - int(np.argmin((high - low)[::-1]))
    across, up = (axis for axis in range(3) if axis != normal)
    points = np.tile(peak, (SIDE_POINTS, SIDE_POINTS, 1))
    points[..., across], points[..., up] = np.meshgrid(*(np.linspace(low[axis], high[axis], SIDE_POINTS) for axis in (across, up)))
    values = np.ma.masked_invalid(evaluate(points))
    largest = abs(values).max() or 1
    picture = axes.pcolormesh(points[..., across], points[..., up], values, cmap="RdBu_r", vmin=-largest, vmax=largest, shading="gouraud")
    axes.figure.colorbar(picture, ax=axes)
    place = f" at {'xyz'[normal]} = {round(peak[normal], 9) + 0:.3g}" if dimension == 3 else ""
    axes.set(xlabel="xyz"[across], ylabel="xyz"[up], title=name + place, aspect="equal", facecolor="0.85")
    return axes
