"""Laid-out plants with racks and headers."""

import random
from dataclasses import replace

import shapely

from graph_model.geometry import rectangle
from graph_model.problem import Connection
from graph_model.services import ANY_RACK, Header, Rack
from tests.optimizer.routing.plants import plant, tie_in, unit

ELL = ((2, 13), (32, 13), (32, 28), (28, 28), (28, 17), (2, 17))
NETWORKS = (
    (ELL,),
    (rectangle(2, 13, 38, 17), rectangle(18, 17, 21, 29)),  # a T
    (rectangle(2, 13, 20, 17), rectangle(20, 14, 38, 17)),  # out of line
    (rectangle(2, 13, 20, 17), rectangle(20, 14, 38, 16)),  # narrowing
    (rectangle(2, 5, 30, 8), rectangle(27, 5, 30, 25), rectangle(2, 22, 30, 25)),  # a U
)


def served(laid, headers=(), rack=None, width=4, on_rack=True, limit=None):
    """With a rack on this centre line, and headers H0, H1... that each read like "A.E B.W T"."""
    problem, layout = laid
    via_rack = ("RACK" if rack else ANY_RACK if problem.site.racks else None) if on_rack else None
    branches = []
    for number, ends in enumerate(headers):
        for count, end in enumerate(ends.split()):
            tag, _, port = end.partition(".")
            outward = Connection(f"H{number}", tag, 1 + count % 3, target_port=port or None)
            inward = Connection(tag, f"H{number}", 1 + count % 3, source_port=port or None)
            branches.append(inward if number % 2 else outward)
    problem = replace(
        problem,
        racks={"RACK": Rack("RACK", width, 1.0)} if rack else {},
        headers={f"H{number}": Header(f"H{number}", 4.0, via_rack) for number in range(len(headers))},
        branches=tuple(branches),
        direct_limit=limit,
    )
    return problem, replace(layout, racks={"RACK": rack} if rack else {})


def racked_plant(seed, is_valid=True):
    """A rack along x or y, or a drawn network. If it is not valid, things stand anywhere."""
    chance, kind = random.Random(seed), seed % 4
    rack = (((0, 15), (40, 15)), ((20, 30), (20, 0)), None, None)[kind]
    drawn = () if rack else chance.choice(NETWORKS)
    width = chance.choice([1, 3, 5])
    if rack and not is_valid:
        rack = tuple((x / 2 + 10, y / 2 + 7.5) for x, y in rack)
    keep_out = rectangle(34, 2, 37, 4) if is_valid else rectangle(24, 9, 25, chance.choice([14, 22]))
    outlines = [keep_out, *drawn, *([Rack("", width, 0).footprint(rack)] if rack else [])]
    taken, facilities = [shapely.Polygon(each) for each in outlines], []
    while len(facilities) < 12:
        size = chance.randint(1, 5), chance.randint(1, 5)
        place = chance.randint(6, 74) / 2, chance.randint(6, 54) / 2
        each = unit(f"U{len(facilities)}", *place, *size, chance.choice([0, 0, 0, 90, 30]))
        body = shapely.Polygon(each.footprint(each.start))
        if not is_valid or not any(body.intersection(other).area for other in taken):
            taken.append(body.buffer(0.5 * (seed % 3), join_style="mitre"))
            facilities.append(each)
    ends = [f"{each.tag}.{port}" for each in facilities for port in ("", *each.ports)]
    places = [(20.25, 0), (19.75, 30), (0, 9)] if kind == 1 else [(0, 15.25), (40, 14.75), (0, 15.3)]
    facilities += [tie_in(f"T{number}", *place) for number, place in enumerate(places)]
    ends += ["T0", "T1", "T2"] * 3
    lines = [" ".join(chance.sample(ends, 2)) for _ in range(14)]
    headers = [" ".join(chance.sample(ends, chance.randint(1, 7))) for _ in range(3)]
    laid = plant(facilities, lines, keep_outs=(keep_out,), racks=drawn)
    return served(laid, headers, rack, width, on_rack=seed % 5 > 1, limit=chance.choice([0, 12]))
