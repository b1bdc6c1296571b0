"""A hall in millimetres with four machines, and the commands as a user runs them on it."""

from pathlib import Path

import ezdxf

from graph_model.geometry import rectangle
from tests.plotplan.cli.running import result_of

SIZES = {"TANK": (4000, 4000), "PUMP": (2000, 1000), "COOLER": (5000, 1500)}
MACHINES = {
    "T-1": ("TANK", 4000, 4000),
    "P-1": ("PUMP", 26000, 3000),
    "E-1": ("COOLER", 5000, 17000),
    "P-2": ("PUMP", 26000, 17000),
}
BEST_COST = 5
"""Of the four in a row, each touching the next."""


def hall(layer="PP_EQUIPMENT", site="PP_SITE", attribute="TAG", version="R2018"):
    """With no layer for them, the machines are left out; with no attribute, they have no tags."""
    document = ezdxf.new(version, units=4)
    space = document.modelspace()
    if site:
        shape(space, 15000, 10000, 30000, 20000, site)
    for name, size in SIZES.items():
        shape(document.blocks.new(name), 0, 0, *size)
    for tag, (name, x, y) in MACHINES.items() if layer else ():
        machine(space, name, x, y, layer, attribute and tag, attribute)
    return document


def shape(space, x, y, width, depth, layer="0"):
    corners = rectangle(x - width / 2, y - depth / 2, x + width / 2, y + depth / 2)
    return space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def machine(space, name, x, y, layer, tag=None, attribute="TAG"):
    insert = space.add_blockref(name, (x, y), dxfattribs={"layer": layer})
    if tag:
        insert.add_attrib(attribute, tag, (x - 400, y - 150), {"height": 300})
    return insert


def label(space, words, x, y, layer="TEXT"):
    return space.add_text(words, height=300, dxfattribs={"layer": layer, "insert": (x, y)})


def save(document):
    document.saveas("plant.dxf")
    Path("lines.csv").write_text("From,To\nT-1,P-1\nP-1,E-1\nE-1,P-2\n")


def optimized(drawing="plant.dxf", options=""):
    """The result, which `check` must agree with. The drawing is layout.dxf."""
    result = result_of(f"optimize {drawing} lines.csv -o layout.dxf --iterations 99 --workers 1 {options}")
    checked = result_of(f"check layout.dxf lines.csv --no-route {options}")
    assert (checked["cost"], checked["facilities"]) == (result["cost"], result["facilities"])
    return result


def sizes(drawing):
    return {
        each["tag"]: (each["width"], each["depth"]) for each in result_of(f"inspect {drawing}")["facilities"]
    }


def written(entity, drawing="layout.dxf"):
    """The same entity in a drawing that a command wrote."""
    return ezdxf.readfile(drawing).entitydb[entity.dxf.handle]
