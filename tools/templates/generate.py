"""Writing every template into a folder."""

from dataclasses import replace
from pathlib import Path

from graph_model.specs.describe import describe
from graph_model.specs.formats import node_link
from tools.templates import blank, hall
from tools.templates.catalogue import library
from tools.templates.example import Example, draw_example
from tools.templates.paper import batch_plant, workshop
from tools.templates.process_plant import process_plant
from tools.templates.retrofit import retrofit

TEMPLATES = Path(__file__).parents[2] / "templates"


def write_templates(folder: Path) -> None:
    for example in workshop(), batch_plant(), process_plant(), retrofit():
        _write_example(example, folder / example.name)
    _write_hall(folder / "hall")
    _write_blank(folder / "blank")


def _write_example(example: Example, folder: Path) -> None:
    _write_text(folder / "about.txt", example.about)
    if example.spacing_table:
        _write_text(folder / "spacing.csv", example.spacing_table)
    draw_example(example).saveas(folder / "plant.dxf")
    spec = describe(example.problem, geometry=False, holds=lambda *_: True)
    by_class = {"classes": example.classes, "spacing_table": example.class_distances}
    graph = {**spec.graph, **{name: table for name, table in by_class.items() if table}}
    node_link.write(replace(spec, graph=graph), folder / "process.json")


def _write_hall(folder: Path) -> None:
    _write_text(folder / "about.txt", hall.ABOUT)
    hall.draw_hall().saveas(folder / "plant.dxf")
    hall.line_list().save(folder / "lines.xlsx")
    hall.equipment_list().save(folder / "equipment.xlsx")


def _write_blank(folder: Path) -> None:
    _write_text(folder / "about.txt", blank.ABOUT)
    _write_text(folder / "connections.csv", blank.CONNECTIONS)
    blank.draw_blank().saveas(folder / "plant.dxf")
    (folder / "symbols").mkdir(exist_ok=True)
    for symbol in library():
        blank.draw_symbol_file(symbol).saveas(folder / "symbols" / f"{symbol.name}.dxf")


def _write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
