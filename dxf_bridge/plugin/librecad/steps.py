"""The list of changes, as the steps that LibreCAD's interface can take.

Entities, shapes and layers are as `json_form.py` describes them. `cpp/editor.h` takes the steps:

    hidden     [name]  layers to show for a moment, since only what shows can be told from what is deleted
    entities   [{entity, do}]  do is keep, erase, or move with `from`, `to` and `turn`; all are found first
    not found  the message if one is not, with %1 for its description
    layers     [layer]
    blocks     [{name, file}]  definitions to read from a DXF file
    added      [shape]  a TEXT has DXF's `halign` and `valign`, and `linetype` is LibreCAD's name

A block that is never inserted, as the record of options is, is left out: LibreCAD could not replace it later.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.text import Text
from ezdxf.filemanagement import new
from ezdxf.layouts.blocklayout import BlockLayout

from dxf_bridge.entities.text import decode_name
from dxf_bridge.plugin.change_list import ChangeList
from dxf_bridge.plugin.librecad.json_form import Json, json_form

_NOT_FOUND = (
    "LibreCAD does not show %1 as the file has it. If it is hidden in the Block List, show it. "
    "Otherwise save the drawing under another name, see that it looks right, and try again."
)
_NOT_LOADED = {"MULTILEADER", "MLEADER", "TOLERANCE", "WIPEOUT", "MLINE", "ARC_DIMENSION", "ATTDEF"}
"""What may ride with a block in the file, but is not in LibreCAD's drawing."""
_LINETYPES = {"CENTER2": "Center (small)"}
_VERTICAL_CODES = {0.0: 0, 0.5: 2, 1.0: 3}
_LOOKS = ("flags", "color", "true_color", "linetype", "lineweight", "plot")
_RED, _FOREGROUND = 1, 7
_ATTRIBUTE = re.compile(rb"(?m)^ *0\r?\nATTRIB\r?$|\0ATTRIB\0")


def count_attributes(drawing: Path) -> int:
    """Those that LibreCAD would delete from this DXF file, text or binary."""
    return len(_ATTRIBUTE.findall(drawing.read_bytes()))


def list_steps(changes: ChangeList, folder: Path) -> Json:
    """The files of new blocks are written in `folder`."""
    form = json_form(changes)
    entities = [{"entity": each, "do": "keep"} for each in form["checks"]]
    entities += [{"entity": each, "do": "erase"} for each in form["erased"]]
    added = form["added"]
    for move, (text, *_) in zip(form["moves"], changes.moves, strict=True):
        if move["becomes"] is None:
            entities.append({**move, "do": "move"})
        elif _can_redraw(text):  # the interface cannot justify a text anew
            entities.append({"entity": move["entity"], "do": "erase"})
            added.append(move["becomes"])
        else:
            entities.append({**move, "do": "move", "turn": move["turn"] + 180})
    entities = [each for each in entities if each["entity"]["type"] not in _NOT_LOADED]
    frozen = {decode_name(each.dxf.name) for each in changes.before.layers if each.is_frozen()}
    inserted = {each["block"] for each in added if each["type"] == "INSERT"}
    blocks = [each for each in changes.blocks if decode_name(each.name) in inserted]
    return {
        "hidden": sorted(frozen & {each["entity"]["layer"] for each in entities}),
        "entities": entities,
        "not found": _NOT_FOUND,
        "layers": [_coloured(each) for each in form["layers"]],
        "blocks": list(_block_files(blocks, folder)),
        "added": [_shape(each) for each in added],
    }


def _can_redraw(text: DXFGraphic) -> bool:
    return isinstance(text, Text) and text.dxf.width == 1


def _shape(shape: Json) -> Json:
    shape = _coloured(shape) | {"linetype": _LINETYPES.get(shape["linetype"].upper(), "By Layer")}
    if shape["type"] == "TEXT":
        across, up = shape["justification"]
        return shape | {"halign": round(2 * across), "valign": _VERTICAL_CODES[up]}
    if shape["type"] == "SOLID" and shape["colour"] == _RED:
        return shape | {"rgb": None}  # it becomes an outline, and a red one would pass for a mark of `check`
    return shape


def _coloured(thing: Json) -> Json:
    """LibreCAD shows black as whichever of black and white stands out."""
    return thing | {"rgb": 0} if thing["colour"] == _FOREGROUND else thing


def _block_files(blocks: list[BlockLayout], folder: Path) -> Iterator[Json]:
    """LibreCAD names a block after its file, and lets that file's layers overwrite the drawing's."""
    for block in blocks:
        name, document = decode_name(block.name), new()
        for entity in block:
            document.modelspace().add_foreign_entity(entity)
        used = {"0", "Defpoints", *(each.dxf.layer for each in block)}
        for layer in (each for each in block.doc.layers if each.dxf.name in used):
            is_there = layer.dxf.name in document.layers
            twin = (document.layers.get if is_there else document.layers.new)(layer.dxf.name)
            twin.update_dxf_attribs({key: layer.dxf.get(key) for key in _LOOKS if layer.dxf.hasattr(key)})
        document.saveas(file := folder / f"{name}.dxf")
        yield {"name": name, "file": str(file)}
