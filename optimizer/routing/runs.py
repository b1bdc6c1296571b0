"""Straight stretches along an axis: the runs of pipes and the faces of regions."""

from typing import NamedTuple

import numpy as np

from graph_model.geometry import TOLERANCE
from optimizer.kernels.compiled import Floats, Records, inlined, subroutine

SOLID, AVOIDED, RACK, LANES = range(4)
"""Kinds of region: closed to pipes; open but better left free (access zones and aisles); cheaper; and, as
`LANES + axis`, free to cross but dear to run along."""

RUN = np.dtype(
    [("axis", "i8"), ("at", "f8"), ("low", "f8"), ("high", "f8"), ("outward", "f8"), ("kind", "i8")],
    align=True,
)
"""A face has the sign of its normal in `outward`, and its region's `kind`. A pipe is solid."""


class Window(NamedTuple):
    """A rectangle: `low` to `high` along its axis, and `below` to `above` across it."""

    axis: int
    low: float
    high: float
    below: float
    above: float


@inlined
def span(window: Window, axis: int) -> tuple[float, float]:
    return (window.low, window.high) if axis == window.axis else (window.below, window.above)


@subroutine
def straight_run(corners: Floats, index: int) -> tuple[int, float, float, float]:
    """The axis, place and ends of the run from a corner to the next."""
    axis = 1 if corners[index, 0] == corners[index + 1, 0] else 0
    start, end = corners[index, axis], corners[index + 1, axis]
    return axis, corners[index, 1 - axis], min(start, end), max(start, end)


@subroutine
def gather(runs: Records, window: Window) -> int:
    """Move the runs that meet a window to the front, and return their number."""
    count = 0
    for index in range(len(runs)):
        run = runs[index]
        (start, end), (below, above) = span(window, run.axis), span(window, 1 - run.axis)
        if below <= run.at <= above and run.low <= end and run.high >= start:
            held = run.axis, run.at, run.low, run.high, run.outward, run.kind
            runs[index] = runs[count]
            run = runs[count]
            run.axis, run.at, run.low, run.high, run.outward, run.kind = held
            count += 1
    return count


@subroutine
def record_runs(laid: Records, count: int, corners: Floats) -> int:
    """Add a pipe's runs. Those that share a lane are merged, which keeps a crowded site quick."""
    for index in range(len(corners) - 1):
        axis, at, low, high = straight_run(corners, index)
        for number in range(count - 1, -1, -1):
            run = laid[number]
            if abs(run.at - at) <= TOLERANCE and run.axis == axis and run.low <= high and run.high >= low:
                low, high = min(low, run.low), max(high, run.high)
                count -= 1
                laid[number] = laid[count]
        run = laid[count]
        run.axis, run.at, run.low, run.high, run.outward, run.kind = axis, at, low, high, 0.0, SOLID
        count += 1
    return count
