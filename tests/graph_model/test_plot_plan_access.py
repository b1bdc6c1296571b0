"""The access check against a flood fill that shares none of its geometry."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from graph_model.access import Reach
from graph_model.geometry import Placement, rectangle
from graph_model.problem import Facility
from tests.small_problems import problem_of, site

STEP, SIDE = 0.1, 24
X, Y = np.meshgrid(*[np.arange(0, SIDE + STEP / 2, STEP)] * 2, indexing="ij")


def crowded(seed):
    """Footprints that may overlap, now and then at a slant, with a wall and a keep-out."""
    chance = random.Random(seed)

    def point():
        return chance.uniform(1, SIDE - 1), chance.uniform(1, SIDE - 1)

    facilities = [Facility(f"F{n}", chance.uniform(1, 8), chance.uniform(1, 4)) for n in range(16)]
    places = {each.tag: Placement(*point(), chance.choice((0, 0, 90, 90, 25))) for each in facilities}
    x, y = point()
    plot = site(
        SIDE, SIDE, walls=((point(), point()),), keep_outs=(((x, y), (x + 4, y + 1), (x + 1, y + 3)),)
    )
    plot = replace(plot, aisles=(rectangle(0, 0, SIDE, 4),) if seed % 3 else ())
    return problem_of(*facilities, on=plot), places, chance.uniform(1, 3)


def is_hit(convex, half):
    """By separating axes: whether the square about each grid point overlaps a convex outline or a segment."""
    normals = [(1, 0), (0, 1), *((y1 - y0, x0 - x1) for (x0, y0), (x1, y1) in pairwise((*convex, convex[0])))]
    hit = np.ones(X.shape, bool)
    for a, b in normals:
        spread, centres, reach = [a * x + b * y for x, y in convex], a * X + b * Y, half * (abs(a) + abs(b))
        hit &= (centres + reach > min(spread)) & (centres - reach < max(spread))
    return hit


def flood(problem, outlines, half):
    margin = np.minimum(np.minimum(X, SIDE - X), np.minimum(Y, SIDE - Y)) - half
    free = margin >= 0
    for each in *outlines, *problem.site.keep_outs, *problem.site.walls:
        free &= ~is_hit(each, half)
    reached, count = free & (Y <= 4 if problem.site.aisles else margin <= 3 * STEP), -1
    while count != (count := reached.sum()):
        for _ in "xy":  # each unbroken run of free points is reached as a whole
            runs = np.cumsum(np.pad(~free, ((0, 0), (1, 0)), constant_values=True)).reshape(len(X), -1)[:, 1:]
            reached, free = (free & np.isin(runs, runs[reached])).T, free.T
    return X[reached], Y[reached]


def lies_against(centres, outline, half, slack):
    for (x0, y0), (x1, y1) in pairwise((*outline, outline[0])):
        length = math.hypot(x1 - x0, y1 - y0)
        a, b, x, y = (x1 - x0) / length, (y1 - y0) / length, centres[0] - x0, centres[1] - y0
        along, gap = a * x + b * y, b * x - a * y - half * (abs(a) + abs(b))
        if ((abs(gap) <= 2 * STEP) & (along >= -slack) & (along <= length + slack)).any():
            return True
    return False


def test_access_agrees_with_a_fine_flood_fill():
    """A grid cannot judge a gap within a step or two of the width, so it brackets the answer."""
    verdicts = Counter()
    for problem, places, width in map(crowded, range(8)):
        outlines = {tag: problem.facilities[tag].footprint(at) for tag, at in places.items()}
        reach, half = Reach(problem, places, width), width / 2
        surely = flood(problem, outlines.values(), half + STEP / 2)
        perhaps = flood(problem, outlines.values(), half - STEP)
        for tag, outline in outlines.items():
            least, most = (
                lies_against(surely, outline, half, -2 * STEP),
                lies_against(perhaps, outline, half, STEP),
            )
            assert least <= reach.reaches(tag) <= most, (tag, width)
            verdicts[least, most] += 1
    assert min(verdicts[True, True], verdicts[False, False]) > 2 * verdicts[False, True]
