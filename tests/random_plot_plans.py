"""Seeded problems over random mixes of the plot plan rules, with room enough to be feasible nearly always.

What is fixed keeps to the rim of the site, so that a rack through the middle can reach every tap.
"""

import math
import random
from dataclasses import replace

from graph_model.geometry import QUARTER_TURNS, Placement, bounds, rectangle
from graph_model.layout import Layout
from graph_model.problem import Connection, Facility, Near, Site
from graph_model.services import ANY_RACK, Header, Rack
from tests.random_problems import random_problem


def random_plot_plan(seed, *, only=None, share=0.4):
    """About 5 to 10 facilities, with each of `FEATURES` by the chance `share`, or `only` those named."""
    chance = random.Random(f"plot plan {seed}")
    problem = random_problem(seed, size=chance.randint(5, 7))
    side = 16 + math.sqrt(
        5 * sum((each.width + 2) * (each.depth + 2) for each in problem.facilities.values())
    )
    stretch = chance.uniform(0.85, 1.2)
    site = Site(rectangle(0.0, 0.0, side * stretch, side / stretch))
    problem = replace(problem, site=site, spacings=(), name=f"plot-plan-{seed}")
    for name, add in FEATURES.items():
        if chance.random() < share if only is None else name in only:
            problem = add(chance, problem)
    return problem


def random_layout(problem, seed):
    """Seldom valid. What is fixed stays. Each other rack lies along an axis, or now and then is left out."""
    chance = random.Random(f"layout {seed}")
    structures = {cluster: chance.choice(sorted(names)) for cluster, names in problem.clusters.items()}

    def anywhere():
        return _scaled(problem, (chance.uniform(0.05, 0.95), chance.uniform(0.05, 0.95)))[0]

    def place(each):
        rotation = 0 if each.is_tee else chance.choice(each.rotations)
        return each.start if each.fixed else Placement(*anywhere(), float(rotation))

    racks = {}
    for name, rack in problem.racks.items():
        (x, y), (far_x, far_y) = anywhere(), anywhere()
        if rack.fixed or chance.random() < 0.9:
            racks[name] = rack.start if rack.fixed else ((x, y), chance.choice(((far_x, y), (x, far_y))))
    return Layout(
        {tag: place(problem.facilities[tag]) for tag in problem.needed_tags(structures)}, structures, racks
    )


def _scaled(problem, *points):
    _, _, width, depth = bounds(problem.site.outline)
    return tuple((x * width, y * depth) for x, y in points)


def _on_site(problem, **changes):
    return replace(problem, site=replace(problem.site, **changes))


def _with(problem, facilities, **changes):
    changed = {each.tag: replace(each, **changes) for each in facilities}
    return replace(problem, facilities={**problem.facilities, **changed})


def _some(chance, problem, most, *, least=1, condition=lambda each: True):
    """Movable equipment."""
    free = [each for each in problem.facilities.values() if not each.fixed and each.width and condition(each)]
    return chance.sample(free, min(len(free), chance.randint(least, most)))


def _is_loose(facility):
    """Under no rule that another might contradict."""
    return not (facility.row or facility.rigid_group or facility.region)


def _line(chance, source, facility, *structure):
    """From a header, a tee or something fixed."""
    port = chance.choice([None, *facility.ports])
    return Connection(source, facility.tag, chance.uniform(1, 12), None, port, *structure)


def _piped(chance, problem, facility, count=1):
    partners = _some(chance, problem, count, least=count, condition=lambda each: not each.optional)
    lines = tuple(_line(chance, facility.tag, each) for each in partners)
    return replace(_with(problem, [facility]), connections=problem.connections + lines)


def _via_rack(chance, problem):
    names = [*problem.racks, ANY_RACK] if problem.racks or problem.site.racks else [None]
    return chance.choice(names)


def _aisles(chance, problem):
    roads = rectangle(0, 0, 1, 0.07), rectangle(0.93, 0, 1, 1)
    return _on_site(problem, aisles=tuple(_scaled(problem, *each) for each in roads[: chance.randint(1, 2)]))


def _keep_outs(chance, problem):
    areas = rectangle(0.05, 0.85, 0.15, 0.95), ((0.75, 0.1), (0.88, 0.12), (0.8, 0.2))
    return _on_site(
        problem,
        keep_outs=tuple(_scaled(problem, *each) for each in chance.sample(areas, chance.randint(1, 2))),
    )


def _walls(chance, problem):
    wall = chance.choice((((0.3, 1), (0.3, 0.8), (0.4, 0.8)), ((0.25, 0.95), (0.4, 0.78))))
    column = _scaled(problem, *rectangle(0.6, 0.14, 0.62, 0.16))
    return _on_site(problem, walls=(_scaled(problem, *wall),), obstacles=(column,))


def _drawn_racks(chance, problem):
    """One straight, an L in one outline, or a T in two."""
    straight, stem = rectangle(0.1, 0.28, 0.8, 0.32), rectangle(0.68, 0.32, 0.72, 0.6)
    bent = (0.1, 0.28), (0.8, 0.28), (0.8, 0.6), (0.76, 0.6), (0.76, 0.32), (0.1, 0.32)
    outlines = chance.choice(((straight,), (bent,), (straight, stem)))
    return _on_site(problem, racks=tuple(_scaled(problem, *each) for each in outlines))


def _fixed_rack(chance, problem):
    y = chance.uniform(0.66, 0.7)
    rack = Rack("OLD", chance.uniform(1, 3), chance.uniform(0, 10), _scaled(problem, (0, y), (1, y)), True)
    return replace(problem, racks={**problem.racks, rack.name: rack})


def _placed_rack(chance, problem):
    name, y = f"R{len(problem.racks) + 1}", chance.uniform(0.4, 0.6)
    start = chance.choice((None, None, _scaled(problem, (0.2, y), (0.7, y))))
    rack = Rack(name, chance.uniform(1, 4), chance.uniform(0, 25), start)
    return replace(problem, racks={**problem.racks, name: rack})


def _fixed(chance, problem):
    places = _scaled(problem, (0.58, 0.86), (0.8, 0.86), (0.3, 0.17))
    angles = chance.uniform(10, 80), *chance.sample(QUARTER_TURNS, 2)
    for number in range(chance.randint(1, 3)):
        size, start = (chance.uniform(1, 4) for _ in "xy"), Placement(*places[number], float(angles[number]))
        problem = _piped(chance, problem, Facility(f"X{number + 1}", *size, start=start, fixed=True))
    return problem


def _tie_in(chance, problem):
    start = Placement(*_scaled(problem, (0, chance.uniform(0.35, 0.6)))[0])
    return _piped(chance, problem, Facility("TP", 0.0, 0.0, start=start, fixed=True))


def _tee(chance, problem):
    return _piped(chance, problem, Facility("TEE", 0.0, 0.0), 3)


def _headers(chance, problem):
    """Now and then a branch belongs to a structure, so that a header may be left with one, and go unbuilt."""
    for name in ("STEAM", "WATER")[: chance.randint(1, 2)]:
        header = Header(name, chance.uniform(0, 20), chance.choice((None, _via_rack(chance, problem))))
        users = _some(chance, problem, 4, least=2, condition=lambda each: not each.optional)
        users += [
            each for each in problem.facilities.values() if each.tag in ("TP", "X1") and chance.random() < 0.6
        ]
        structures = [(cluster, each) for cluster, names in problem.clusters.items() for each in names]
        lines = [_line(chance, name, each, *chance.choice(((), (), (), *structures))) for each in users]
        lines[0] = replace(
            lines[0], source=users[0].tag, target=name, source_port=lines[0].target_port, target_port=None
        )
        problem = replace(
            problem, headers={**problem.headers, name: header}, branches=(*problem.branches, *lines)
        )
    return problem


def _riders(chance, problem):
    lines = (
        replace(each, via_rack=_via_rack(chance, problem)) if chance.random() < 0.25 else each
        for each in problem.connections
    )
    return replace(problem, connections=tuple(lines))


def _direct_limit(chance, problem):
    """With no rack, it is a greatest length, and so is generous."""
    has_rack = problem.racks or problem.site.racks
    return replace(problem, direct_limit=chance.uniform(4, 15) if has_rack else chance.uniform(35, 50))


def _regions(chance, problem):
    bent = (0.45, 0.35), (0.92, 0.35), (0.92, 0.62), (0.7, 0.62), (0.7, 0.5), (0.45, 0.5)
    regions = {"box": _scaled(problem, *rectangle(0.05, 0.35, 0.4, 0.75)), "bent": _scaled(problem, *bent)}
    for name in regions:
        problem = _with(problem, _some(chance, problem, 2, condition=_is_loose), region=name)
    return _on_site(problem, regions=regions)


def _row(chance, problem):
    members = _some(chance, problem, 3, least=2, condition=_is_loose)
    rotations = chance.choice((QUARTER_TURNS, QUARTER_TURNS, (0, 180), (90,)))
    return _with(_with(problem, members, row="row"), members[:1], row="row", rotations=rotations)


def _rigid_group(chance, problem):
    x = -30.0
    for each in _some(chance, problem, 3, least=2, condition=_is_loose):
        half = max(each.width, each.depth) / 2
        start = Placement(x + half, chance.uniform(-2, 2), float(chance.choice(QUARTER_TURNS)))
        problem = _with(problem, [each], rigid_group="skid", start=start)
        x += 2 * half + problem.clearance + chance.uniform(0, 1)
    return problem


def _rack_distances(chance, problem):
    if problem.racks or problem.site.racks:
        for each in _some(chance, problem, 4, condition=lambda each: not (each.region or each.rigid_group)):
            problem = _with(
                problem, [each], rack_distance=chance.choice((0.0, chance.uniform(0, 5))) + 3 * bool(each.row)
            )
    return problem


def _nears(chance, problem):
    """Each pair has a loose facility, and none is in two pairs."""
    loose = _some(chance, problem, 2, condition=lambda each: _is_loose(each) and each.rack_distance is None)
    others = _some(chance, problem, 2, least=2, condition=lambda each: each not in loose)
    structures = [(), (), *((cluster, "hub") for cluster in problem.clusters)]
    nears = (
        Near(one.tag, other.tag, problem.clearance + chance.uniform(0, 3), *chance.choice(structures))
        for one, other in zip(loose, others, strict=False)
    )
    return replace(problem, nears=tuple(nears))


def _access(chance, problem):
    widths = chance.choice((1.5, 2.0)), chance.uniform(1, 3.5)
    for each in problem.facilities.values():
        if each.width and chance.random() < 0.7:
            problem = _with(problem, [each], access_width=chance.choice(widths))
    return problem


FEATURES = {
    "aisles": _aisles,
    "keep-outs": _keep_outs,
    "walls": _walls,
    "drawn racks": _drawn_racks,
    "fixed rack": _fixed_rack,
    "placed rack": _placed_rack,
    "another placed rack": _placed_rack,
    "fixed": _fixed,
    "tie-in": _tie_in,
    "tee": _tee,
    "headers": _headers,
    "via_rack": _riders,
    "direct limit": _direct_limit,
    "regions": _regions,
    "row": _row,
    "rigid group": _rigid_group,
    "rack distances": _rack_distances,
    "nears": _nears,
    "access": _access,
}
"""In this order, since the later ones use what the earlier ones have added."""
