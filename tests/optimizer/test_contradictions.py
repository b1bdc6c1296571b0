"""The reasons that need no search. Each is given just past the point of no layout, and not before."""

from dataclasses import replace

import pytest

from benchmarks.generate_units import generate_unit
from graph_model.errors import NoLayoutError
from graph_model.geometry import Placement, rectangle
from graph_model.problem import Connection, Facility, Near, Spacing, SpacingTable
from graph_model.services import ANY_RACK, Header, Rack
from optimizer.feasibility import without_impossible_structures
from tests.small_problems import fixed, problem_of, site, square

FARM = site(regions={"farm": rectangle(12, 0, 30, 10)}, aisles=(rectangle(0, 0, 20, 4),))
"""8 x 6 m of it is free."""
OLD = {"R": Rack("R", 2, 1, ((2, 18), (10, 18)), fixed=True)}


def reason(problem):
    try:
        without_impossible_structures(problem)
    except NoLayoutError as error:
        return str(error)
    return None


def near(distance, **settings):
    ends = square("A", equipment_class="pump"), square("B", equipment_class="heater")
    return problem_of(*ends, nears=(Near("A", "B", distance),), **settings)


def skid(gap, *, held=False, **settings):
    first = square("A", rigid_group="skid", start=Placement(5, 5), fixed=held)
    return problem_of(first, square("B", rigid_group="skid", start=Placement(7 + gap, 5)), **settings)


def header_from(*places, racks):
    ends = [fixed(f"T{number}", 0, *at) for number, at in enumerate(places)]
    branches = tuple(Connection("H", each.tag) for each in (*ends, square("A")))
    return problem_of(*ends, square("A"), headers={"H": Header("H", 1, "R")}, branches=branches, racks=racks)


def row_of(*members):
    return problem_of(*(replace(each, row="r") for each in members))


CASES = [
    (
        lambda n: problem_of(Facility("A", 6, n, region="farm"), on=FARM),
        8,
        9,
        "6 x 9 m, and does not fit the 8 x 6 m",
    ),
    (
        lambda n: problem_of(*(square(str(k), region="farm") for k in range(n)), on=FARM),
        12,
        13,
        "52 m2, and 48 m2",
    ),
    (lambda n: near(n, clearance=2), 2, 1.5, "within 1.5 m, but the clearance keeps them 2 m apart"),
    (lambda n: near(n, spacings=(Spacing("B", "A", 3, 9),)), 3, 2, "their pair spacing keeps them 3 m"),
    (
        lambda n: near(n, spacing_table=SpacingTable({("heater", "pump"): 9})),
        9,
        8,
        "the spacing table keeps them 9",
    ),
    (
        lambda n: problem_of(
            square("A", region="farm"), fixed("B", 2, 5, 5), on=FARM, nears=(Near("A", "B", n),)
        ),
        6,
        5,
        "where they may stand keeps them 6 m",
    ),
    (
        lambda n: row_of(square("A", rotations=(0, 180)), fixed("B", 2, 5, 5, n)),
        180,
        90,
        "A at 0 or 180, B at 90",
    ),
    (
        lambda n: row_of(square("A"), fixed("B", 2, 5, 5), fixed("C", 2, 9, n)),
        5,
        6,
        "1 m out of line, and these are fixed",
    ),
    (lambda n: skid(n, clearance=1), 1, 0.5, "however it is turned: A and B are 0.5 m apart"),
    (lambda n: skid(1, spacings=(Spacing("A", "B", 4, n),)), 1, 2, "the rigid group 'skid' breaks a rule"),
    (lambda n: skid(n, held=True), 12, 13, "as A is fixed: B reaches 1 m outside the site"),
    (
        lambda n: problem_of(square("A", rack_distance=1), racks=n),
        OLD,
        {},
        "no rack, and one must stand near A",
    ),
    (
        lambda n: problem_of(square("A", rack_distance=n, region="farm"), on=FARM, racks=OLD),
        7.3,
        7,
        "'farm' is 7.28 m from any",
    ),
    (lambda n: header_from((n, 3), racks=OLD), 2, 1, "the rack R, which is fixed, and does not reach T0"),
    (lambda n: header_from((-1, 3), (3, n), racks={"R": Rack("R", 2, 1)}), 0, -1, "cannot reach T0, T1"),
    (
        lambda n: problem_of(
            square("A"), square("B"), connections=(Connection("A", "B", via_rack=ANY_RACK),), racks=n
        ),
        OLD,
        {},
        "A to B must ride a rack",
    ),
    (lambda n: problem_of(square("A", access_width=n), on=site(30, 8)), 8, 9, "no square of 9 m can come"),
]


@pytest.mark.parametrize(("build", "possible", "impossible", "words"), CASES, ids=[each[3] for each in CASES])
def test_a_contradiction_is_named(build, possible, impossible, words):
    assert reason(build(possible)) is None
    assert words in reason(build(impossible))


def test_what_a_structure_can_avoid_is_no_reason():
    spare = square("S", 7, optional=True, region="farm")
    line, close = Connection("A", "S", cluster="c", structure="x"), Near("A", "B", 0, "c", "x")
    settings = {
        "connections": (line,),
        "nears": (close,),
        "clusters": {"c": {"x": 0, "y": 0}},
        "clearance": 1,
    }
    problem = problem_of(square("A"), square("B"), spare, on=FARM, **settings)
    assert without_impossible_structures(problem).clusters == {"c": {"y": 0}}


def test_an_ordinary_unit_has_none():
    assert [reason(generate_unit(3, seed=seed)) for seed in range(4)] == [None] * 4
