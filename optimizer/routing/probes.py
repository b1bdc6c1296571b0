"""The lines of the site-wide graph: along every face, and out from every port and slanted side."""

import math

import numpy as np

from graph_model.geometry import TOLERANCE
from optimizer.kernels.compiled import Floats, Integers, Records
from optimizer.routing.graph import PROBE
from optimizer.routing.regions import NONE, Boundary
from optimizer.routing.runs import RACK

RACK_MARGIN = 0.2
"""Metres from the edge of a rack's deck to its first lane."""

_MOST_ENDLESS_PROBES = 8000
_SLANT_STEP = 2.0
_SLANT_SAMPLES = 60


def site_probes(faces: Records, boundary: Boundary, ports: Records, fineness: int) -> tuple[Records, float]:
    """The probes, and how far they may grow."""
    along_faces = np.empty(len(faces), dtype=PROBE)
    for name in "axis", "at", "low", "high":
        along_faces[name] = faces[name]
    along_faces["host"] = NONE
    racks = faces[faces["kind"] == RACK]
    inside_racks = along_faces[faces["kind"] == RACK]
    inside_racks["at"] -= RACK_MARGIN * racks["outward"]
    lines = ports[(ports["low"] != ports["high"]).any(axis=-1)]
    probes = [
        along_faces,
        inside_racks,
        _crosses(ports["at"].reshape(-1, 2), ports["host"].ravel()),
        _crosses(np.concatenate([lines["low"], lines["high"]]), NONE),
        _along(lines),
        _crosses(_slant_points(boundary, fineness), NONE),
    ]
    count = len(faces) + 2 * len(np.unique(ports["at"].reshape(-1, 2) @ (1, 1j)))
    if count <= _MOST_ENDLESS_PROBES:
        return np.concatenate(probes, dtype=PROBE), math.inf
    lattice, spacing = _lattice(boundary, round(math.sqrt(count) / 4))
    return np.concatenate([*probes, lattice], dtype=PROBE), spacing


def slanted_sides(boundary: Boundary) -> Integers:
    return np.flatnonzero((np.abs(boundary.end - boundary.start) > TOLERANCE).all(axis=1))


def _crosses(points: Floats, hosts: Integers | int) -> Records:
    """A probe of no length along each axis from each point."""
    probes = np.empty((2, len(points)), dtype=PROBE)
    probes["axis"], probes["host"] = [[0], [1]], hosts
    probes["at"], probes["low"], probes["high"] = points.T[::-1], points.T, points.T
    return probes.ravel()


def _along(lines: Records) -> Records:
    """A probe for each port that is a line."""
    probes = _crosses(lines["low"], NONE)
    probes["high"] = lines["high"].T.ravel()
    return probes


def _slant_points(boundary: Boundary, fineness: int) -> Floats:
    """Where slanted sides turn back, and points along them for the steps of a staircase."""
    sides = slanted_sides(boundary)
    if not len(sides):
        return np.empty((0, 2))
    vectors = boundary.end - boundary.start
    turns = (np.sign(vectors[sides]) != np.sign(vectors[boundary.following[sides]])).any(axis=1)
    lengths = np.hypot(*vectors[sides].T)
    reached = np.cumsum(lengths)
    step = max(_SLANT_STEP, reached[-1] / _SLANT_SAMPLES) / fineness
    distances = np.arange(step / 2, reached[-1], step)
    sampled = np.minimum(np.searchsorted(reached, distances), len(sides) - 1)
    before_end = (reached[sampled] - distances) / lengths[sampled]
    steps = boundary.end[sides[sampled]] - before_end[:, None] * vectors[sides[sampled]]
    return np.concatenate([boundary.end[sides[turns]], steps])


def _lattice(boundary: Boundary, cells: int) -> tuple[Records, float]:
    """Lines right across the site, and their spacing.

    On a large, open site, endless probes would cross in millions of nodes. A probe that grows by one spacing
    meets a solid or the lattice, so nothing is cut off.
    """
    low, high = boundary.start.min(axis=0), boundary.start.max(axis=0)
    spacing = float(max(high - low)) / cells
    lines = [
        (axis, at, low[axis], high[axis], NONE)
        for axis in range(2)
        for at in np.arange(low[1 - axis], high[1 - axis], spacing)
    ]
    return np.array(lines, dtype=PROBE), spacing
