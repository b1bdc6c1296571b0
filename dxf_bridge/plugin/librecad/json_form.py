"""The list of changes as JSON, for a CAD program that has neither handles nor attributes: LibreCAD.

Points are `[x, y]` in the drawing's units and world axes. Angles are degrees, anticlockwise. Names and
texts are plain Unicode, with no DXF escapes. The lists are to be applied in this order:

    checks     [entity]  every block reference; touch nothing unless these and all below are found
    layers     [{name, colour, rgb, plots, shows}]  to make
    moves      [{entity, from, to, turn, becomes}]  turn about `from`, then shift to `to`
    erased     [entity]
    added      [shape]  the lowest first

`becomes` is null, but for a text that is also justified anew: there it is the shape that the text is then.

An entity has `type` (as in DXF, but POLYLINE for both kinds), `layer`, `description` for messages, and
`index` and `count`: it is number `index`, from 0, of the `count` of its type on its layer, in the order of
the file. That is all there is to find a HATCH, SOLID, SPLINE, LEADER or DIMENSION by. The others also have:

    INSERT                        at, rotation, block, scale [x, y]
    TEXT, MTEXT                   at (the point it is justified on), rotation, text
    POINT, CIRCLE, ARC, ELLIPSE   at (its place or centre)
    LINE, POLYLINE                at (its start), points

A shape has `type`, `layer`, `colour` (AutoCAD's index: 256 is by layer, 0 by block), `rgb` (0xRRGGBB, or
null if by layer or by block), `linetype`, and:

    POLYLINE      points, closed
    SOLID         points, closed: its outline, to be filled if the program can
    CIRCLE        at, radius
    POINT         at
    TEXT, MTEXT   at, rotation, text, height, style, justification [0 left to 1 right, 0 baseline to 1 top]
    INSERT        at, rotation, block, scale

No HATCH is ever added: the hatching of an access way comes as polylines. Attributes and extended data are
left out.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, TypeAlias

from ezdxf.colors import aci2rgb, rgb2int
from ezdxf.entities.circle import Circle
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.ellipse import Ellipse
from ezdxf.entities.insert import Insert
from ezdxf.entities.layer import Layer
from ezdxf.entities.line import Line
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.point import Point
from ezdxf.entities.polyline import Polyline
from ezdxf.entities.solid import Solid
from ezdxf.math import Vec3

from dxf_bridge.entities.basics import handedness, raw_layer
from dxf_bridge.entities.lettering import Lettering, read_label
from dxf_bridge.entities.text import decode_name
from dxf_bridge.plugin.change_list import ChangeList, Move, describe

Json: TypeAlias = dict[str, Any]


def json_form(changes: ChangeList) -> Json:
    space = changes.before.modelspace()
    places = _places(space)

    def entity(each: DXFGraphic) -> Json:
        return {**_geometry(each), **places[each], "description": describe(each)}

    def move(each: Move) -> Json:
        start, end, turn = each.motion
        return {"entity": entity(each.was), "from": start, "to": end, "turn": turn, "becomes": _becomes(each)}

    return {
        "checks": [entity(each) for each in space if isinstance(each, Insert)],
        "layers": [_layer(each) for each in changes.layers],
        "moves": [move(each) for each in changes.moves],
        "erased": [entity(each) for each in changes.erased],
        "added": [_shape(each) for each in changes.added],
    }


def _kind(entity: DXFGraphic) -> tuple[str, str]:
    return entity.dxftype().replace("LWPOLYLINE", "POLYLINE"), decode_name(raw_layer(entity))


def _places(entities: Iterable[DXFGraphic]) -> dict[DXFGraphic, Json]:
    alike = defaultdict(list)
    for entity in entities:
        alike[_kind(entity)].append(entity)
    return {
        entity: {"index": index, "count": len(peers)}
        for peers in alike.values()
        for index, entity in enumerate(peers)
    }


def _geometry(entity: DXFGraphic) -> Json:
    dxf, (kind, layer) = entity.dxf, _kind(entity)
    found: Json = {"type": kind, "layer": layer}
    match entity:
        case Insert():
            sign = handedness(entity)
            found |= {"at": _plan(entity.ocs().to_wcs(dxf.insert)), "rotation": sign * dxf.rotation % 360}
            found |= {"block": decode_name(dxf.name), "scale": (sign * dxf.xscale, dxf.yscale)}
        case Circle():
            found |= {"at": _plan(entity.ocs().to_wcs(dxf.center)), "radius": dxf.radius}
        case Point() | Ellipse():
            found["at"] = _plan(dxf.location if isinstance(entity, Point) else dxf.center)
        case Line() | LWPolyline() | Polyline() | Solid() if points := [*map(_plan, _vertices(entity))]:
            found |= {"at": points[0], "points": points}
            found["closed"] = isinstance(entity, Solid) or getattr(entity, "is_closed", False)
        case _ if isinstance(entity, Lettering):
            label = read_label(entity)
            found |= {"at": label.anchor, "rotation": label.at.rotation, "text": label.text}
            found |= {"height": label.height, "style": dxf.style, "justification": label.justification}
    return found


def _vertices(entity: Line | LWPolyline | Polyline | Solid) -> Iterable[Vec3]:
    if isinstance(entity, Line):
        return entity.dxf.start, entity.dxf.end
    if isinstance(entity, Solid):
        return entity.wcs_vertices()
    return entity.points_in_wcs() if isinstance(entity, Polyline) else entity.vertices_in_wcs()


def _plan(point: Vec3) -> tuple[float, float]:
    return point.x, point.y


def _becomes(move: Move) -> Json | None:
    was, now = _geometry(move.was), _geometry(move.now)
    return _shape(move.now) if was.get("justification") != now.get("justification") else None


def _shape(entity: DXFGraphic) -> Json:
    return {**_geometry(entity), **_colour(entity), "linetype": entity.dxf.linetype}


def _layer(layer: Layer) -> Json:
    states = {"plots": bool(layer.dxf.plot), "shows": layer.is_on() and not layer.is_frozen()}
    return {"name": decode_name(layer.dxf.name), **_colour(layer), **states}


def _colour(entity: DXFGraphic | Layer) -> Json:
    index = abs(entity.dxf.color)
    indexed = rgb2int(aci2rgb(index)) if 0 < index < 256 else None
    return {"colour": index, "rgb": entity.dxf.get("true_color", indexed)}
