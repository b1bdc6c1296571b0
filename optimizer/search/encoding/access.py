"""What a vehicle must get round, where it may start, and where it must get to."""

from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.access import fronts, roads
from graph_model.drawn_racks import is_square_to_axes
from graph_model.geometry import QUARTER_TURNS, Bounds, Placement, bounds
from graph_model.problem import Facility, Problem, Site
from graph_model.rules.maintenance_access import walled_in_for_good
from graph_model.shapes import shape
from optimizer.kernels.compiled import Floats, Integers, Records
from optimizer.search.encoding.cover import inner_boxes
from optimizer.search.encoding.instance import NOBODY, SLACK, Instance

TARGET = np.dtype(
    [
        ("facility", "u4"),
        ("vehicle", "u4"),
        ("fronts", "f8", (4, 4, 4)),  # by turn and side: left, bottom, right and top, from its centre
    ],
    align=True,
)
FAR = 1e12


def encode_targets(problem: Problem, step: float) -> tuple[Floats, Records]:
    """The width of each vehicle, and the facilities that they must reach, in the order of the vehicles."""
    hopeless = walled_in_for_good(problem)
    wanted = sorted(
        (each.access_width, number, each)
        for number, each in enumerate(problem.facilities.values())
        if each.access_width and not each.is_tie_in and each.tag not in hopeless
    )
    widths = sorted({width for width, _, _ in wanted})
    targets = [
        (number, widths.index(width), [_fronts(each, angle, step) for angle in QUARTER_TURNS])
        for width, number, each in wanted
    ]
    return np.array(widths, dtype=np.float64), np.array(targets, dtype=TARGET)


def _fronts(facility: Facility, angle: float, step: float) -> list[Bounds]:
    """Stairs cover a slanted side, so the vehicle must reach a point just clear of them."""
    angle = facility.start.rotation if facility.fixed and facility.start else angle
    footprint = facility.footprint(Placement(0.0, 0.0, angle))
    if angle % 90 == 0:
        found = [bounds(each) for each in fronts(footprint, facility.access_width)]
    else:
        clear = fronts(footprint, facility.access_width + 4 * step)
        found = [bounds((((x0 + x1) / 2, (y0 + y1) / 2),)) for (x0, y0), (x1, y1) in clear]
    return (found * 2)[:4]


def blocking_boxes(problem: Problem, instance: Instance) -> Integers:
    """The numbers of the footprints' boxes, and of the solid ones that stay put."""
    boxes = instance.boxes
    is_point = ~boxes["half"][:, 0].any(axis=1)
    is_footprint = np.isin(np.arange(len(boxes)), instance.bodies["first_box"]) | (boxes["owner"] == NOBODY)
    return np.flatnonzero(is_footprint & instance.is_solid[boxes["kind"]] & ~is_point).astype(np.int64)


def borders(problem: Problem) -> list[Bounds]:
    left, bottom, right, top = bounds(problem.site.outline)
    return [
        (-FAR, -FAR, left, FAR),
        (right, -FAR, FAR, FAR),
        (-FAR, -FAR, FAR, bottom),
        (-FAR, top, FAR, FAR),
    ]


def encode_roads(problem: Problem, widths: Floats, step: float) -> Floats:
    """By vehicle: left, bottom, right and top of the boxes where its centre may start."""
    aisles = [box for outline in problem.site.aisles for box in inner_boxes(outline, step)]
    lists = [aisles + _ways_in(problem.site, width, step) for width in widths]
    padded = np.full((len(widths), max(map(len, lists), default=0), 4), FAR / 2)
    for vehicle, boxes in enumerate(lists):
        padded[vehicle, : len(boxes)] = np.reshape(boxes, (-1, 4))
    return padded


def _ways_in(site: Site, width: float, step: float) -> list[Bounds]:
    """Where the vehicle touches the site's edge from inside, and may have come in over it."""
    ground = shapely.union_all([shapely.box(*each) for each in inner_boxes(site.outline, step)])
    edge: BaseGeometry = ground.buffer(-width / 2, join_style="mitre").boundary
    if site.aisles:
        gates = roads(site, width).difference(shapely.union_all([shape(each) for each in site.aisles]))
        edge = edge.intersection(gates.buffer(SLACK if is_square_to_axes(site.outline) else 2 * step))
    return [bounds(side) for line in shapely.get_parts(edge) for side in pairwise(line.coords)]
