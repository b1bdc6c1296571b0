from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
import shapely

import plotplan
from graph_model.access_ways import access_ways
from graph_model.geometry import Placement, is_along_an_axis, rectangle
from graph_model.problem import Facility, Problem, Site
from graph_model.shapes import shape
from graph_model.standing import standing_layout

UNITS = Path(__file__).parents[1] / "cases" / "units"
ROAD = rectangle(0, 0, 30, 3)


def plant(site, **places):
    facilities = {
        tag: Facility(tag, 4, 2, start=Placement(*at), fixed=True, access_width=2)
        for tag, at in places.items()
    }
    return Problem(site, facilities)


def sound_ways(problem):
    """Each stays clear, starts on a road or an earlier way, and ends against its facility."""
    layout, site = standing_layout(problem), problem.site
    ways = access_ways(problem, layout)
    bodies = {tag: shape(problem.facilities[tag].footprint(at)) for tag, at in layout.placements.items()}
    closed = shapely.union_all(
        [*bodies.values(), *map(shape, site.solids), *map(shapely.LineString, site.walls)]
    )
    for number, way in enumerate(ways):
        assert all(is_along_an_axis(*run) for run in pairwise(way.points))
        assert shape(site.outline).covers(way.swept(way.width - 1e-4))
        assert not closed.intersects(way.swept(way.width - 1e-4))
        first, last = (replace(way, points=(way.points[end],)).swept(way.width) for end in (0, -1))
        assert last.distance(bodies[way.tag]) < 1e-4
        earlier = shapely.union_all([each.swept(each.width + 1e-4) for each in ways[:number]])
        from_road = any(shape(each).distance(first.centroid) < 1e-4 for each in site.aisles)
        from_edge = not site.aisles and shape(site.outline).boundary.distance(first) < 1e-4
        assert from_road or from_edge or earlier.covers(first)
    return {way.tag: way.points for way in ways}


@pytest.mark.parametrize("has_roads", [True, False])
@pytest.mark.parametrize("size", [12, 31, 60])
def test_every_facility_of_a_unit_has_a_sound_way(size, has_roads):
    result = plotplan.check(UNITS / f"unit-{size}.laid.json", route=False)
    problem = result.site_problem
    if not has_roads:
        problem = replace(problem, site=replace(problem.site, aisles=()))
    assert sound_ways(problem).keys() == {
        tag for tag in result.facilities if problem.facilities[tag].access_width
    }


def test_a_nearer_facility_shares_the_way_of_a_farther_one():
    ways = sound_ways(plant(Site(rectangle(0, 0, 30, 30), aisles=(ROAD,)), FAR=(10, 25), NEAR=(15, 18)))
    assert ways == {"FAR": ((10, 3), (10, 23)), "NEAR": ((10, 18), (12, 18))}


@pytest.mark.parametrize(("door", "tags"), [(2, {"A"}), (1.99, set())])
def test_a_door_of_just_its_width_lets_it_through(door, tags):
    walls = ((0, 10), (20, 10)), ((20 + door, 10), (30, 10))
    assert (
        sound_ways(plant(Site(rectangle(0, 0, 30, 30), aisles=(ROAD,), walls=walls), A=(5, 20))).keys()
        == tags
    )


def test_a_slanted_facility_on_a_site_with_only_slanted_edges():
    assert sound_ways(plant(Site(((15, 0), (31, 14), (16, 30), (0, 15))), A=(15, 15, 30))).keys() == {"A"}
