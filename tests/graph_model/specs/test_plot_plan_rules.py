import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

from graph_model.costs import layout_cost
from graph_model.geometry import Placement, rectangle
from graph_model.problem import Near, Site
from graph_model.rules import find_violations
from graph_model.services import ANY_RACK, Header, Rack
from graph_model.specs.load import load_problem
from graph_model.specs.siting import SITING
from graph_model.standing import standing_layout
from tests.graph_model.specs.helpers import edge, faults, plant_of, read, save, save_json
from tests.graph_model.specs.test_write import FULL_FORMATS, written
from tests.graph_model.specs.unit_example import unit
from tests.random_plot_plans import random_plot_plan

FORMAT_2 = Path(__file__).parent / "format_2"
UNITS = Path(__file__).parents[2] / "cases" / "units"
TURNED = Placement(1000, 2000, 30)
RACK = {"id": "R", "kind": "rack", "width": 4, "cost": 10}


def saved(folder, spec):
    return save(folder, "unit.json", json.dumps(spec))


def turned(spec):
    graph = spec["graph"]
    graph["site_outline"] = TURNED.outline_to_outer(
        rectangle(0, 0, graph.pop("site_width"), graph.pop("site_depth"))
    )
    graph["regions"] = {name: TURNED.outline_to_outer(each) for name, each in graph["regions"].items()}
    for node in spec["nodes"]:
        if "x" in node:
            node["x"], node["y"] = TURNED.to_outer((node["x"], node["y"]))
            node["rotation"] = TURNED.rotation
        if "points" in node:
            node["points"] = [[round(each, 3) for each in TURNED.to_outer(point)] for point in node["points"]]
    return spec


def test_every_rule_is_read(tmp_path):
    problem, warnings = read(saved(tmp_path, unit()), None)
    rules = {
        tag: (each.access_width, each.rack_distance, each.region, each.row, each.rigid_group)
        for tag, each in problem.facilities.items()
    }
    assert rules == {
        "P-1A": (2.5, 1.5, None, "pumps", None),
        "P-1B": (2.5, 1.5, None, "pumps", None),
        "TK-1": (0, None, "Tank farm", None, None),
        "K-1": (1, 0, None, None, "skid"),
        "E-1": (1, None, None, None, "skid"),
        "TP-1": (0, None, None, None, None),
    }
    assert problem.facilities["P-1A"].rotations == (0, 180)
    assert problem.racks == {"RACK": Rack("RACK", 5, 900, ((0, 20), (30, 20)), attributes={"Tiers": 2})}
    assert problem.headers == {"CWS": Header("CWS", 260, "RACK", {"Fluid": "water"})}
    assert [each.via_rack for each in problem.connections] == ["RACK", ANY_RACK, None]
    assert [each.label for each in problem.branches] == ["TP-1 to CWS", "CWS to E-1.w"]
    assert problem.nears == (Near("P-1A", "P-1B", 2), Near("K-1", "E-1", 1, "oil", "dry"))
    assert (problem.direct_limit, warnings) == (12, "")


@pytest.mark.parametrize(("size", "cost"), [(12, 33967.5), (31, 167192.5), (60, 341230)])
def test_the_laid_units_have_their_costs(size, cost):
    problem, warnings = read(UNITS / f"unit-{size}.laid.json", None)
    layout = standing_layout(problem)
    assert layout_cost(problem, layout).total == pytest.approx(cost)
    assert not find_violations(problem, layout)
    assert not warnings


@pytest.mark.parametrize("suffix", FULL_FORMATS)
def test_every_rule_is_written_and_read(tmp_path, suffix):
    problem = load_problem(saved(tmp_path, unit()))
    assert read(written(problem, tmp_path, suffix), None) == (problem, "")
    assert load_problem(FORMAT_2 / f"unit{suffix}") == problem


@pytest.mark.parametrize("seed", range(12))
def test_any_mix_of_the_rules_is_written_and_read(tmp_path, seed):
    problem = random_plot_plan(seed)
    found = load_problem(written(problem, tmp_path, FULL_FORMATS[seed % len(FULL_FORMATS)]))
    # Reading rounds the geometry.
    assert found == replace(problem, facilities=found.facilities, site=found.site, racks=found.racks)
    for name, rack in problem.racks.items():
        assert replace(found.racks[name], start=None) == replace(rack, start=None)
        assert sum(found.racks[name].start or (), ()) == pytest.approx(sum(rack.start or (), ()))
    assert found.site.regions.keys() == problem.site.regions.keys()
    groups = [each.rigid_group for each in problem.facilities.values()]
    for tag, facility in problem.facilities.items():
        if groups.count(facility.rigid_group) == 1:  # a group of one is dropped, with a warning
            facility = replace(facility, rigid_group=None)
        assert [getattr(found.facilities[tag], name) for name in SITING.values()] == [
            getattr(facility, name) for name in SITING.values()
        ]


@pytest.mark.parametrize("suffix", FULL_FORMATS)
def test_a_turned_site_turns_its_racks_and_regions(tmp_path, suffix):
    problem = load_problem(saved(tmp_path, turned(unit(nodes={"RACK": {"fixed": True}}))))
    start, end = problem.racks["RACK"].start
    assert (*start, *end) == pytest.approx((0, 20, 30, 20), abs=1e-3)
    assert start[1] == end[1]
    assert problem.site.regions == {"Tank farm": rectangle(25, 0, 40, 12)}
    assert load_problem(written(problem, tmp_path, suffix)) == problem


@pytest.mark.parametrize("suffix", FULL_FORMATS)
def test_own_data_named_like_a_rule_stays_own_data(tmp_path, suffix):
    problem = load_problem(saved(tmp_path, unit()))
    own = {"kind": "header", "Cost": 5, "points": "many", "via_rack": "no", "in_row": "A", "Length": 3}
    problem = replace(
        problem,
        racks={"RACK": replace(problem.racks["RACK"], attributes=own)},
        headers={"CWS": replace(problem.headers["CWS"], attributes=own)},
        facilities={tag: replace(each, attributes=own) for tag, each in problem.facilities.items()},
        connections=tuple(replace(each, attributes=own | {"kind": "near"}) for each in problem.connections),
    )
    assert load_problem(written(problem, tmp_path, suffix)) == problem


def test_a_networkx_graph_holds_every_rule_and_so_does_its_gml(tmp_path):
    spec = unit(regions={"farm": [[25, 0], [40, 0], [40, 12]]}, classes={"tank": {"in_region": "farm"}})
    problem = load_problem(saved(tmp_path, spec))
    graph = nx.node_link_graph(spec | {"directed": True, "multigraph": True}, edges="edges")
    found = load_problem(graph)
    assert (found.facilities, found.racks, found.headers) == (
        problem.facilities,
        problem.racks,
        problem.headers,
    )
    assert (found.site, set(found.nears), len(found.lines)) == (problem.site, set(problem.nears), 5)
    graph.graph["regions"] = json.dumps(graph.graph["regions"])  # its GML has no lists of lists
    graph.nodes["RACK"]["points"] = "0, 20; 30, 20"
    nx.write_gml(graph, tmp_path / "unit.gml")
    assert load_problem(tmp_path / "unit.gml") == found


@pytest.mark.parametrize(
    "spec",
    [
        {"nodes": [{"id": "V-3", "access_width": 1}]},
        {"nodes": [{"id": "V-3", "in_row": "a"}, {"id": "P-101", "in_row": "a"}]},
        {"nodes": [{"id": "H", "kind": "header", "cost": 1}]},
        {"nodes": [RACK]},
        {"direct_limit": 0},
        {"regions": {"a": [[0, 0], [1, 0], [1, 1]]}},
    ],
)
def test_each_rule_needs_format_2(tmp_path, spec):
    problem, _ = read(save_json(tmp_path, edge(), **spec))
    assert '"plotplan_format": 2' in written(problem, tmp_path, ".json").read_text()


@pytest.mark.parametrize(
    ("spec", "fault"),
    [
        (
            unit(nodes={"TK-1": {"in_region": "tank frm"}}),
            "no region 'tank frm' for TK-1 (the nearest is 'Tank farm')",
        ),
        (unit(regions=None), "draw an outline on PP_REGION"),
        (unit(regions={"a": [[0, 0], [1, 1]]}), "regions needs at least three corners"),
        (unit(nodes={"CWS": {"via_rack": "RAK"}}), "no rack 'RAK' (the nearest is 'RACK')"),
        (unit(nodes={"RACK": None}), "no rack for the rack_distance of P-1A, P-1B, K-1"),
        (unit(nodes={"RACK": None}), "no rack for the via_rack of TK-1 to P-1A"),
        (unit(nodes={"RACK": {"depth": 30}}), "via_rack names 'RACK', which is a facility"),
        (unit(nodes={"RACK": {"width": None, "cost": None}}), "a rack needs a width and a cost per metre"),
        (unit(nodes={"RACK": {"width": 0}}), "width must be more than 0"),
        (unit(nodes={"RACK": {"points": [[0, 1]]}}), "points must be two points"),
        (unit(nodes={"RACK": {"fixed": True, "points": None}}), "is fixed, so it needs the two points"),
        (unit(nodes={"RACK": {"fixed": True, "points": "0,0; 9,1"}}), "must run along the site's x or y"),
        (unit(nodes={"CWS": {"cost": -1}}), "cost must not be negative"),
        (unit(nodes={"CWS": {"cost": None}}), "a header needs a cost per metre"),
        (
            unit(nodes={"K-1": {"x": None, "y": None}}),
            "'skid' keeps its drawn positions, but there is none for K-1",
        ),
        (unit(nodes={"K-1": {"in_row": True}}), "in_row must be a name"),
        (unit(nodes={"K-1": {"access_width": "wide"}}), "access_width must be a number"),
        (unit(classes={"pump": {"x": 1}}), "x cannot hold for a whole class"),
        (unit(classes=["pump"]), "classes must be like"),
        (unit(classes={"pump": {}, "PUMP": {}}), "the class is listed twice"),
        (unit(edge("K-1", "rack")), "'rack' is a rack, and no edge can end on one"),
        (unit(edge("CWS", "CWR"), nodes={"CWR": {"kind": "header", "cost": 1}}), "joins two headers"),
        (unit(edge("K-1", "CWZ")), "(the nearest is 'CWS')"),
        (unit(edge("K-1", "CWS", kind="near", distance=1)), "'CWS' is a header, and not equipment"),
        (unit(edge("K-1", "K-1", kind="near", distance=1)), "a near edge needs two different facilities"),
        (unit(edge("K-1", "E-1", kind="near")), "a near edge needs a distance"),
        (unit(edge("K-1", "E-1", kind="naer", distance=1)), "or 'near' for the most"),
    ],
)
def test_what_cannot_hold_is_refused(tmp_path, spec, fault):
    assert fault in faults(saved(tmp_path, spec), None)


@pytest.mark.parametrize(
    ("spec", "warning"),
    [
        (unit(nodes={"TK-1": {"in_region": "none"}}), "so with no effect: Tank farm"),
        (
            unit(nodes={"P-1B": {"in_row": "pump"}}),
            "the row 'pump' has only P-1B, so it has no effect; did you",
        ),
        (unit(nodes={"K-1": {"rigid_group": None}}), "the rigid group 'skid' has only E-1"),
        (unit(nodes={"TP-1": {"in_row": "pumps"}}), "a tie-in has no footprint, so it takes no in_row"),
        (unit(nodes={"T": {"kind": "tee", "access_width": 1}}), "a tee has no footprint"),
        (unit(nodes={"N2": {"kind": "header", "cost": 1}}), "fewer than two branches, so never built: N2"),
        (unit(nodes={"CWS": {"x": 1, "y": 1, "fixed": True}}), "a header takes no x and y, fixed"),
        (unit(nodes={"K-1": {"via_rack": "RACK"}}), "via_rack has no effect on a facility"),
        (unit(nodes={"K-1": {"acess_width": 1}}), "if it means 'access_width'"),
        (unit(nodes={"K-1": {"direct_limit": 1}}), "it belongs on the graph"),
        (unit(nodes={"K-1": {"class": "pumps"}}), "'pumps' is not among the classes; did you mean 'pump'?"),
        (unit(classes={"pump": {"access": 1}}), "a class has no attribute 'access'"),
        (unit(classes={"fan": {"access_width": 1}}), "no facility has any of the classes fan"),
        (unit(edge("K-1", "CWS", target_port="N1")), "ports are ignored where the end is a header"),
        (unit(edge("K-1", "CWS", via_rack=True), nodes={"CWS": {"via_rack": "no"}}), "no effect on a branch"),
        (unit(edge("K-1", "E-1", kind="near", distance=1, cluster="oil", structure="wt")), "no pipe, while"),
    ],
)
def test_what_has_no_effect_is_named(tmp_path, spec, warning):
    assert warning in read(saved(tmp_path, spec), None)[1]


def test_a_rack_or_a_limit_alone_is_named(tmp_path):
    assert "nothing uses the rack R" in read(save_json(tmp_path, edge(), nodes=[RACK]))[1]
    assert "no connection may be longer" in read(save_json(tmp_path, edge(), direct_limit=5))[1]


def test_a_facility_holds_over_its_class_even_with_nothing(tmp_path):
    classes = {"pump": {"fixed": True, "move_cost": 5, "rack_distance": 1, "width": 9, "depth": 8}}
    nodes = {
        "P-1A": {"fixed": False, "move_cost": 0, "rack_distance": "none"},
        "P-1B": {"width": None, "depth": None},
    }
    own, classed, *_ = load_problem(saved(tmp_path, unit(nodes=nodes, classes=classes))).facilities.values()
    assert (own.fixed, own.move_cost, own.rack_distance, own.width) == (False, 0, None, 2)
    assert (classed.fixed, classed.move_cost, classed.rack_distance, classed.width) == (True, 5, 1, 9)


def test_branches_alone_connect_a_plant(tmp_path):
    edges = (edge(tag, "H") for tag in ("P-101", "Kühler", "V-3"))
    problem, warnings = read(save_json(tmp_path, *edges, nodes=[{"id": "H", "kind": "Header", "cost": 2}]))
    assert (len(problem.branches), problem.connections, warnings) == (3, (), "")


def test_drawn_racks_serve_if_they_are_square(tmp_path):
    def plant(*racks):
        return plant_of("P-101", "V-3", site=Site(rectangle(0, 0, 30, 20), racks=racks))

    square, askew = rectangle(0, 8, 30, 12), ((0, 0), (9, 1), (9, 3), (0, 2))
    spec = save_json(tmp_path, edge(via_rack="Yes"), edge(via_rack="no"), edge(via_rack="PR-1"))
    problem, warnings = read(spec, plant(square, askew))
    assert [each.via_rack for each in problem.connections] == [ANY_RACK, None, ANY_RACK]
    assert "via_rack 'PR-1' is read as any rack" in warnings
    assert "not square to the site's axes (1)" in warnings
    assert "no rack that is square" in faults(spec, plant(askew))


def test_kinds_of_the_users_own_mean_what_they_meant(tmp_path):
    nodes = [
        {"id": "P-101", "kind": "rack", "cost": "on request", "points": 3, "Region": "EMEA"},
        {"id": "V-3", "kind": "header", "cost": 5000, "distance": 4},
        {"id": "Kühler", "kind": "rack", "width": 2, "depth": 1},
    ]
    problem, warnings = read(save_json(tmp_path, edge(kind="near", cost=7), nodes=nodes))
    assert (problem.racks, problem.headers, problem.nears, warnings) == ({}, {}, (), "")
    assert problem.facilities["V-3"].attributes == {"kind": "header", "cost": 5000, "distance": 4}
    assert (problem.connections[0].cost, problem.connections[0].attributes) == (7, {"kind": "near"})


def test_an_export_of_format_1_keeps_its_own_columns(tmp_path):
    nodes = [{"id": "V-3", "Access Width": "wide"}, {"id": "P-101", "access_width": 2}]
    problem, warnings = read(save_json(tmp_path, edge(**{"Via Rack": "yes"}), nodes=nodes, plotplan_format=1))
    assert problem.connections[0].attributes == {"Via Rack": "yes"}
    assert problem.facilities["V-3"].attributes == {"Access Width": "wide"}
    assert problem.facilities["P-101"].access_width == 2
    assert "'Via Rack' is your own data in format 1" in warnings
    assert "'access_width' is read as a rule" in warnings
