import re
from pathlib import Path

from graph_model.errors import Diagnostics
from graph_model.specs.load import load_problem
from graph_model.specs.read import read_spec
from graph_model.specs.spacing_table import read_spacing_table
from tests.graph_model.specs.helpers import clean_spec, plant_of, read, save

MANUAL = Path(__file__).parents[3] / "docs" / "spec-format.md"


def test_the_examples_in_the_manual_are_read(tmp_path):
    blocks = re.findall(r"```(\w+)\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    lines, whole, unit, classes, sizes, table = (
        save(tmp_path, f"{n}.{kind}", text) for n, (kind, text) in enumerate(blocks)
    )
    diagnostics = Diagnostics()
    assert read_spec(lines, diagnostics).edges[0].meaning.label == "L-101 (T-100.N2 to P-101.suction)"
    assert load_problem(whole).facilities["T-100"].fixed
    problem, _ = read(sizes, plant_of("P-101", "E-1-small", "E-1-large"))
    assert problem.needed_tags({"cooler": "large"}) == ["E-1-large", "P-101"]
    assert read_spacing_table(table, diagnostics).between("pump", "furnace") == 15
    problem, warnings = read(unit, plant_of("P-101", "E-102"))
    assert (len(problem.branches), problem.facilities["P-101"].rack_distance, warnings) == (2, 1.5, "")
    assert [each.id for each in clean_spec(lines, classes=classes).classes] == ["pump", "tank"]
    assert diagnostics == Diagnostics()


def test_the_equipment_list_and_the_prices_in_the_manual_are_read(tmp_path):
    manual = MANUAL.with_name("equipment-and-prices.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```csv\n(.*?)```", manual, re.DOTALL)
    items, prices = (save(tmp_path, f"{n}.csv", text) for n, text in enumerate(blocks))
    lines = save(tmp_path, "lines.csv", "From,To,Size\nT-100,P-101A,DN150\n")
    spec = clean_spec(lines, equipment=items, prices=prices)
    assert [node.id for node in spec.nodes if node.size] == ["T-100", "P-101A", "P-101B"]
    assert spec.edges[0].meaning.cost == 120
