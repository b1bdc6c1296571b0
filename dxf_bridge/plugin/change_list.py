"""What a plugin must do to the open drawing to make it the drawing that a command wrote.

The list is found by comparing the two drawings, so it holds whatever the command did, and it is the same
for every CAD program. `lisp_form.py` and `librecad/steps.py` put it in each plugin's terms.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.insert import Insert
from ezdxf.entities.layer import Layer
from ezdxf.entities.ltype import Linetype
from ezdxf.entities.mtext import MText
from ezdxf.layouts.blocklayout import BlockLayout
from ezdxf.lldxf.tagwriter import TagCollector

from dxf_bridge.entities.basics import raw_layer
from dxf_bridge.entities.lettering import Lettering
from dxf_bridge.entities.moving import APPLICATION
from dxf_bridge.entities.text import decode_name
from dxf_bridge.plugin.motions import Motion, find_motion


class Edit(NamedTuple):
    """One entity, in the drawing before and in the drawing after."""

    was: DXFGraphic
    now: DXFGraphic


class Move(NamedTuple):
    was: DXFGraphic
    now: DXFGraphic
    motion: Motion


@dataclass(frozen=True)
class ChangeList:
    """Entities are of model space, and in its order. False if there is nothing to do."""

    before: Document
    moves: list[Move]
    """Blocks, and the texts and all else that ride with them. A text may also be justified anew."""
    attributes: list[Edit]
    """All those of the blocks that move, and any other that has a new place."""
    relayered: list[Edit]
    remembering: list[DXFGraphic]
    """Block references, as they are after, with a new record of their riders in their extended data."""
    erased: list[DXFGraphic]
    layers: list[Layer]
    linetypes: list[Linetype]
    blocks: list[BlockLayout]
    """Definitions that are new or replaced: of missing equipment, and of the options in force."""
    added: list[DXFGraphic]
    """Polylines, solids, circles, points, texts and block references."""
    beneath: list[DXFGraphic]
    """Those of `added` that are drawn under everything else."""

    def __bool__(self) -> bool:
        return any((self.moves, self.attributes, self.relayered, self.erased, self.blocks, self.added))


def list_changes(before: Document, after: Document) -> ChangeList:
    old, new = ({each.dxf.handle: each for each in document.modelspace()} for document in (before, after))
    kept = (Edit(entity, new[handle]) for handle, entity in old.items() if handle in new)
    edits = [each for each in kept if _tags(each.was) != _tags(each.now)]
    moves = [Move(*each, motion) for each in edits if (motion := find_motion(*each))]
    added = [entity for handle, entity in new.items() if handle not in old]
    lowest_kept = next((place for place, handle in enumerate(new) if handle in old), 0)
    return ChangeList(
        before,
        moves,
        attributes=list(_attributes(edits, moved={each.was for each in moves})),
        relayered=[each for each in edits if raw_layer(each.was) != raw_layer(each.now)],
        remembering=[now for was, now in edits if own_data(was) != own_data(now)],
        erased=[entity for handle, entity in old.items() if handle not in new],
        layers=[each for each in after.layers if not before.layers.has_entry(each.dxf.name)],
        linetypes=[each for each in after.linetypes if not before.linetypes.has_entry(each.dxf.name)],
        blocks=[each for each in after.blocks if _is_defined_anew(each, before)],
        added=added,
        beneath=added[:lowest_kept],
    )


def describe(entity: DXFGraphic) -> str:
    """So that a user can find it."""
    if not isinstance(entity, Insert | Lettering):
        return f"a {entity.dxftype()} on {decode_name(raw_layer(entity))}"
    what = f"block '{decode_name(entity.dxf.name)}'" if isinstance(entity, Insert) else "a text"
    x, y, _ = entity.dxf.insert if isinstance(entity, MText) else entity.ocs().to_wcs(entity.dxf.insert)
    return f"{what} at ({x:.9g}, {y:.9g})"


def own_data(entity: DXFGraphic) -> list[tuple[int, str]]:
    """Our extended data."""
    tags = entity.get_xdata(APPLICATION) if entity.has_xdata(APPLICATION) else ()
    return [(code, str(value)) for code, value in tags]


def _tags(entity: DXFEntity) -> object:
    return TagCollector.dxftags(entity)


def _attributes(edits: list[Edit], moved: set[DXFGraphic]) -> Iterator[Edit]:
    for was, now in edits:
        if isinstance(was, Insert) and isinstance(now, Insert):
            pairs = map(Edit, was.attribs, now.attribs)
            yield from (each for each in pairs if was in moved or find_motion(*each))


def _is_defined_anew(block: BlockLayout, before: Document) -> bool:
    """A command never edits the entities of a named block; it only replaces them."""
    if block.name.startswith("*"):  # a layout, or the picture of a dimension
        return False
    earlier = before.blocks.get(block.name)
    return earlier is None or [each.dxf.handle for each in earlier] != [each.dxf.handle for each in block]
