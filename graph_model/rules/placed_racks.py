"""A placed rack runs along an axis, lies on the site and keeps off what is solid. No footprint enters it."""

from collections.abc import Iterator
from dataclasses import replace

from graph_model.geometry import TOLERANCE, Segment, rectilinear
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.intrusions import intruders, intrusion
from graph_model.rules.rule import Rule, Violation
from graph_model.rules.site import outside, site_area
from graph_model.services import Rack
from graph_model.shapes import depth_of, hull, intrudes, middle, shape


def _check(arrangement: Arrangement) -> Iterator[Violation]:
    if not arrangement.is_whole:
        return
    for name, rack in arrangement.problem.racks.items():
        line = arrangement.layout.racks.get(name)
        if rack.fixed and rack.start and not (line and _coincide(line, rack.start)):
            yield Violation("fixed", (), f"the rack {name} is fixed but has moved", rack.start[0])
        if line:
            yield from _faults(arrangement, rack, line)


def _coincide(one: Segment, other: Segment) -> bool:
    return max(map(rectilinear, sorted(one), sorted(other))) <= TOLERANCE


def _faults(arrangement: Arrangement, rack: Rack, line: Segment) -> Iterator[Violation]:
    site, area, noun = arrangement.problem.site, hull(rack.footprint(line)), f"the rack {rack.name}"
    for each in intruders(arrangement, area):
        yield replace(intrusion("rack", each, area, noun), is_mendable=not rack.fixed)
    if rack.fixed:  # what lies round it is not ours to change
        return
    if (askew := min(abs(line[0][axis] - line[1][axis]) for axis in (0, 1))) > TOLERANCE:
        message = f"{noun} is {askew:.4g} m out of line with the site's axes"
        yield Violation("placed rack", (), message, middle(area), 0.0, askew)
    if not (ground := site_area(site)).covers(area):
        yield outside("placed rack", (), noun, area, ground, "the site")
    for kind, outlines in ("a keep-out", site.keep_outs), ("an obstacle", site.obstacles):
        for common in (area.intersection(solid) for solid in map(shape, outlines) if intrudes(area, solid)):
            message = f"{noun} reaches {depth_of(common):.4g} m into {kind}"
            yield Violation("placed rack", (), message, middle(common), 0.0, -depth_of(common))


RULE = Rule("placed racks", lambda problem: list(problem.racks), _check)
