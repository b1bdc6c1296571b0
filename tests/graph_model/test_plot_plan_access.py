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


def is_free(problem, outlines, x, y, half):
    """By separating axes, for the squares about these centres."""
    free = np.maximum(abs(x - SIDE / 2), abs(y - SIDE / 2)) + half <= SIDE / 2
    for convex in *outlines, *problem.site.keep_outs, *problem.site.walls:
        normals = ((y1 - y0, x0 - x1) for (x0, y0), (x1, y1) in pairwise((*convex, convex[0])))
        apart = np.zeros_like(free)
        for a, b in (1, 0), (0, 1), *normals:
            spread, centres = [a * u + b * v for u, v in convex], a * x + b * y
            reach = half * (abs(a) + abs(b))
            apart |= (centres + reach <= min(spread)) | (centres - reach >= max(spread))
        free &= apart
    return free


def flood(problem, outlines, half):
    free = is_free(problem, outlines, X, Y, half)
    at_edge = np.maximum(abs(X - SIDE / 2), abs(Y - SIDE / 2)) + half >= SIDE / 2 - STEP
    reached, count = free & (Y <= 4 if problem.site.aisles else at_edge), -1
    while count != (count := reached.sum()):
        for _ in "xy":  # each unbroken run of free points is reached as a whole
            runs = np.cumsum(np.pad(~free, ((0, 0), (1, 0)), constant_values=True)).reshape(len(X), -1)[:, 1:]
            reached, free = (free & np.isin(runs, runs[reached])).T, free.T
    return X[reached], Y[reached]


def last_steps(x, y, outline, half, slack):
    """The centres that are all but against a side, pushed up to it."""
    for (x0, y0), (x1, y1) in pairwise((*outline, outline[0])):
        length = math.hypot(x1 - x0, y1 - y0)
        a, b = (x1 - x0) / length, (y1 - y0) / length
        along, gap = a * (x - x0) + b * (y - y0), b * (x - x0) - a * (y - y0) - half * (abs(a) + abs(b))
        close = (abs(gap) <= 2 * STEP) & (along >= -slack) & (along <= length + slack)
        yield np.array([x[close] - b * gap[close], y[close] + a * gap[close]])


def test_access_agrees_with_a_fine_flood_fill():
    """A grid cannot judge a gap within a step or two of the width, so it brackets the answer."""
    verdicts = Counter()
    for problem, places, width in map(crowded, range(8)):
        outlines = [problem.facilities[tag].footprint(at) for tag, at in places.items()]
        reach, half = Reach(problem, places, width), width / 2
        surely, perhaps = flood(problem, outlines, half + STEP / 2), flood(problem, outlines, half - STEP)
        for tag, outline in zip(places, outlines, strict=True):
            stops = np.hstack(list(last_steps(*surely, outline, half, 0)))
            least = bool(is_free(problem, outlines, *stops, half - 1e-9).any())
            most = any(each.size for each in last_steps(*perhaps, outline, half, STEP))
            assert least <= reach.reaches(tag) <= most, (tag, width)
            verdicts[least, most] += 1
    assert min(verdicts[True, True], verdicts[False, False]) > 1.5 * verdicts[False, True]
