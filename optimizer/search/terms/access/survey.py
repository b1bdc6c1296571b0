"""The blocks that a vehicle must get round, and what is remembered of where it got to."""

from typing import NamedTuple

import numpy as np

from graph_model.problem import Problem
from optimizer.kernels.compiled import Floats, Integers, Records, inlined
from optimizer.kernels.references import by_reference
from optimizer.search.encoding.access import FAR, blocking_boxes, borders, encode_roads, encode_targets
from optimizer.search.encoding.instance import NOBODY, SLACK, Instance, X, Y, stair_step
from optimizer.search.state.state import SearchState
from optimizer.search.terms.access.free_space import FreeSpace, new_free_space
from optimizer.search.terms.spans import Span, span

STOP = np.dtype([("offset", "f8", 2), ("is_reached", "?")], align=True)
"""From the facility's centre."""
LEEWAY = 2 * SLACK
"""Blocks are this much smaller, so that a gap of exactly the vehicle's width lets it through."""


@by_reference
class Survey(NamedTuple):
    widths: Floats
    targets: Records
    first_target: Integers
    """By vehicle."""
    block_of: Integers
    """By facility; NOBODY for one that has none, or never moves."""
    boxes: Integers
    """Those that are blocks. The site's borders follow them."""
    borders: Floats
    roads: Floats
    space: FreeSpace
    nearby: Integers
    stops: Records
    trial_stops: Records
    """Those of the pending move."""
    walled_in: Floats
    """How many there are, and would be after the pending move."""


def new_survey(problem: Problem, instance: Instance) -> Survey:
    step = stair_step(instance.bodies)
    widths, targets = encode_targets(problem, step)
    boxes, edges = blocking_boxes(problem, instance), np.array(borders(problem), dtype=np.float64)
    roads, stops = encode_roads(problem, widths, step), np.zeros(len(targets), dtype=STOP)
    space = new_free_space(len(widths), len(boxes) + len(edges) + roads.shape[1])
    nearby = np.zeros(len(boxes) + len(edges), dtype=np.int64)
    first_target = np.searchsorted(targets["vehicle"], np.arange(len(widths) + 1)).astype(np.int64)
    block_of = np.full(len(instance.bodies) + 1, NOBODY, dtype=np.int64)
    block_of[instance.boxes["owner"][boxes]] = np.arange(len(boxes))
    return Survey(
        widths,
        targets,
        first_target,
        block_of,
        boxes,
        edges,
        roads,
        space,
        nearby,
        stops,
        stops.copy(),
        np.zeros(2),
    )


@inlined
def set_sides(survey: Survey, state: SearchState, vehicle: int) -> None:
    sides, growth = survey.space.sides, survey.widths[vehicle] / 2 - LEEWAY
    for axis in range(2):
        for block in range(len(survey.boxes)):
            box = state.extents[survey.boxes[block]]
            is_present = box.owner == NOBODY or state.spots[box.owner].placed
            middle, half = box.centre[axis] if is_present else FAR / 2, box.half[axis] + growth
            sides[axis, 2 * block], sides[axis, 2 * block + 1] = middle - half, middle + half
        for border in range(len(survey.borders)):
            side = 2 * (len(survey.boxes) + border)
            sides[axis, side] = survey.borders[border, axis] - growth
            sides[axis, side + 1] = survey.borders[border, axis + 2] + growth
        for road in range(survey.roads.shape[1]):
            side = 2 * (len(survey.nearby) + road)
            sides[axis, side] = survey.roads[vehicle, road, axis + 2] + LEEWAY / 4
            sides[axis, side + 1] = survey.roads[vehicle, road, axis] - LEEWAY / 4


@inlined
def block_span(survey: Survey, state: SearchState, block: int, axis: int) -> Span:
    owner = state.extents[survey.boxes[block]].owner if block < len(survey.boxes) else NOBODY
    return span(survey.space.sides[axis, 2 * block], survey.space.sides[axis, 2 * block + 1], owner, owner)


@inlined
def meets(sides: Floats, block: int, other: int, back_x: float, back_y: float) -> bool:
    """Whether two blocks overlap, with the first taken back by a step."""
    one, two = 2 * block, 2 * other
    along_x = (sides[X, one] - back_x < sides[X, two + 1]) & (sides[X, two] < sides[X, one + 1] - back_x)
    return bool(
        along_x & (sides[Y, one] - back_y < sides[Y, two + 1]) & (sides[Y, two] < sides[Y, one + 1] - back_y)
    )


@inlined
def covers(sides: Floats, block: int, x: float, y: float) -> bool:
    low = 2 * block
    return bool((sides[X, low] < x) & (x < sides[X, low + 1]) & (sides[Y, low] < y) & (y < sides[Y, low + 1]))
