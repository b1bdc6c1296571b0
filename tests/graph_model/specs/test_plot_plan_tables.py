import pytest

import plotplan
from graph_model.errors import InputError
from graph_model.geometry import rectangle
from graph_model.problem import Near
from graph_model.services import ANY_RACK, Header
from graph_model.specs.assemble import build_problem
from tests.graph_model.specs.helpers import PLANT, edge, faults, read, save, save_json, save_workbook, spec_of

EQUIPMENT = """\
Tag;Kind;Class;Length (mm);Width (mm);Cost (EUR/ft);Via rack;Points (m);In row;Rack distance (mm)
P-1A/B;;pump;2000;1000;;;;feed;-
V-2;;drum;5000;2000;;;;;9000
CWS;Header;;;;30,48;PR-1;;;
PR-1;Pipe rack;;;6000;304,8;;"0 10; 25,5 10";;
"""
LINES = """\
Line No,From,To,Cost,Via Rack,Kind,Distance (mm)
L-1,V-2,P-1A/B,100,Yes,,
L-2,CWS header,V-2,50,Yes,,
L-3,P-1A,cws,50,-,,
,P-1A,P-1B,,,Near,1500
"""
CLASSES = "Equipment class,Access width (ft),Rack distance,Notes\nPump,10,2,forklift\ndrum,-,4,\nfan,3,,\n"


def problem_of(source, plant=None, **options):
    spec, diagnostics = spec_of(source, **options)
    return build_problem(spec, plant, diagnostics, draw_missing=True), "\n".join(diagnostics.warnings)


def test_lists_hold_the_rules_in_their_own_units(tmp_path):
    problem, warnings = problem_of(
        save(tmp_path, "lines.csv", LINES),
        equipment=save(tmp_path, "equipment.csv", EQUIPMENT),
        classes=save(tmp_path, "classes.csv", CLASSES),
        site_size=(30, 20),
    )
    rules = {
        tag: (each.access_width, each.rack_distance, each.row) for tag, each in problem.facilities.items()
    }
    assert rules == {"P-1A": (3.048, 2, "feed"), "P-1B": (3.048, 2, "feed"), "V-2": (0, 9, None)}
    rack = problem.racks["PR-1"]
    assert (rack.width, rack.cost, rack.start) == (6, pytest.approx(1000), ((0, 10), (25.5, 10)))
    assert problem.headers == {"CWS": Header("CWS", pytest.approx(100), "PR-1")}
    assert [each.via_rack for each in problem.connections] == [ANY_RACK] * 2
    assert [each.label for each in problem.branches] == ["L-2 (CWS to V-2)", "L-3 (P-1A to CWS)"]
    assert problem.nears == (Near("P-1A", "P-1B", 1.5),)
    assert "no effect" not in warnings


def test_a_racks_width_is_read_as_the_equipments_is(tmp_path):
    items = 'Tag,Kind,Length (mm),Width,Cost\nA,,900,900,\nB,,900,900,\nR,rack,,"6,000",9\n'
    lines, equipment = save(tmp_path, "lines.csv", "From,To\nA,B\n"), save(tmp_path, "items.csv", items)
    assert problem_of(lines, equipment=equipment, site_size=(9, 9))[0].racks["R"].width == 6


def test_a_workbook_has_sheets_of_classes_and_regions(tmp_path):
    corners = [["Region", "Upwind", 1000 * x, 1000 * y] for x, y in rectangle(0, 0, 9, 8)]
    book = save_workbook(
        tmp_path,
        Items=[["Tag", "Class"], ["P-101", "pump"], ["V-3", "drum"]],
        Rules=[["Class", "In region", "Access width (mm)"], ["pump", "upwind", 2500], ["drum", None, 900]],
        Lines=[["From", "To"], ["P-101", "V-3"], ["V-3", "Kühler"]],
        Outlines=[["Outline", "Name", "x (mm)", "y (mm)"], *corners],
        Site=[["Access width", 1200, "mm"], ["Clearance", 1]],
    )
    problem, warnings = read(book)
    assert [each.access_width for each in problem.facilities.values()] == pytest.approx([2.5, 0.9, 1.2])
    assert problem.facilities["P-101"].region == "Upwind"
    assert (problem.site.regions, warnings) == ({"Upwind": rectangle(0, 0, 9, 8)}, "")


def test_a_listed_region_needs_a_name(tmp_path):
    corners = [["outline", "x", "y"], *(["region", *each] for each in rectangle(0, 0, 9, 8))]
    book = save_workbook(tmp_path, Lines=[["From", "To"], ["P-101", "V-3"]], Outlines=corners)
    assert "a region needs a name" in faults(book)


def test_a_table_of_classes_holds_over_the_specs_own(tmp_path):
    classes = {"pump": {"access_width": 1, "move_cost": 7}}
    spec = save_json(tmp_path, edge(), nodes=[{"id": "P-101", "class": "pump"}], classes=classes)
    table = save(tmp_path, "classes.csv", "Type,Way\nPUMP,2\n")
    problem, warnings = problem_of(
        spec, PLANT, classes=table, columns={"class": "Type", "access_width": "Way"}
    )
    assert (problem.facilities["P-101"].access_width, problem.facilities["P-101"].move_cost) == (2, 7)
    assert "holds where it differs" in warnings
    with pytest.raises(InputError, match=r"has no table of classes.*'Type', 'Way'"):
        spec_of(spec, classes=table)


def test_the_column_of_the_lines_costs_takes_nothing_from_the_equipment(tmp_path):
    lines = save(tmp_path, "lines.csv", "From,To,Diameter\nA,B,50\n")
    equipment = save(tmp_path, "equipment.csv", "Tag,Kind,Diameter,Length\nA,Vertical drum,2,9\nB,Tank,3,\n")
    problem, _ = problem_of(lines, equipment=equipment, columns={"cost": "Diameter"}, site_size=(9, 9))
    assert [(each.width, each.depth) for each in problem.facilities.values()] == [(2, 2), (3, 3)]


def test_a_job_and_the_api_take_classes(tmp_path):
    nodes = [{"id": "A", "class": "pump", "width": 1, "depth": 1, "x": 5, "y": 5}]
    spec = save_json(tmp_path, nodes=nodes, site_width=9, site_depth=9, aisles=[rectangle(0, 0, 9, 1)])
    table = save(tmp_path, "classes.csv", "class,access_width\npump,6\n")
    job = save(tmp_path, "job.toml", 'spec = "spec.json"\nclasses = "classes.csv"\n')
    for result in plotplan.check(spec, classes=table, route=False), plotplan.check(job=job, route=False):
        assert [(each.rule, each.required) for each in result.violations] == [("access width", 6)]
