"""The kinds of box, and the gap that each two kinds keep."""

import math

import numpy as np

from graph_model.problem import Problem, SpacingTable
from optimizer.kernels.compiled import Floats
from optimizer.search.encoding.plot_plan import rounded_spacings

ZONE, SOLID, STRIP, FIRST_FENCE = range(4)
"""Solid: a keep-out, an obstacle, or beyond the site. Strip: an aisle or a rack. Fence: beyond a region."""


def fence_kinds(problem: Problem) -> dict[str, int]:
    """By region. The kinds of footprint follow."""
    return {name: kind for kind, name in enumerate(problem.site.regions, start=FIRST_FENCE)}


def kinds_and_gaps(problem: Problem) -> tuple[list[int], Floats]:
    """Footprints that the same rules apply to share a kind, which keeps the table of gaps small."""
    in_a_pair = {tag for spacing in problem.spacings for tag in (spacing.first, spacing.second)}
    classes = list({each.equipment_class: None for each in problem.facilities.values()})
    fences = fence_kinds(problem)
    first = FIRST_FENCE + len(fences)
    kind_of: dict[tuple[int, bool, str | None, str | None], int] = {}
    kinds = {
        tag: kind_of.setdefault(
            (
                classes.index(each.equipment_class),
                each.is_tie_in,
                each.region,
                tag if tag in in_a_pair else None,
            ),
            first + len(kind_of),
        )
        for tag, each in problem.facilities.items()
    }
    class_of = [key[0] for key in kind_of]
    has_size = np.array([not key[1] for key in kind_of])
    spacings = SpacingTable() if rounded_spacings(problem) else problem.spacing_table
    table = np.array([[spacings.between(one, other) for other in classes] for one in classes])
    between = np.maximum(table[np.ix_(class_of, class_of)], problem.clearance * np.outer(has_size, has_size))
    gaps = np.zeros((first + len(kind_of),) * 2 + (2,))
    gaps[first:, first:] = between[:, :, None]
    for spacing in problem.spacings:
        one, other = kinds[spacing.first], kinds[spacing.second]
        gaps[one, other] = gaps[other, one] = np.maximum(
            gaps[one, other], (spacing.distance_x, spacing.distance_y)
        )
    points = first + np.flatnonzero(~has_size)
    gaps[STRIP, points] = gaps[points, STRIP] = -math.inf
    free_for_zones = [ZONE, STRIP, *points]
    gaps[ZONE, free_for_zones] = gaps[free_for_zones, ZONE] = -math.inf
    gaps[FIRST_FENCE:first] = gaps[:, FIRST_FENCE:first] = -math.inf
    for (_, _, region, _), kind in kind_of.items():
        if region is not None:
            gaps[fences[region], kind] = gaps[kind, fences[region]] = 0.0
    return list(kinds.values()), gaps
