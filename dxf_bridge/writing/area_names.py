"""Where the names of placed racks and regions go: on them, since that is how a drawing names them."""

from collections.abc import Mapping

import shapely

from dxf_bridge.label import Label, text_width
from graph_model.geometry import Outline, Placement, axis_of, line_length
from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.shapes import hull, middle, shape

_SHARES = (0.0, 1.0, 0.85, 0.15, 0.7, 0.3, 0.5)
"""Of the way along a rack. Fewest lines pass its ends."""


def rack_labels(problem: Problem, layout: Layout, name: str, tallest: float) -> list[Label]:
    """Along it, inside either edge, and not where another rack crosses."""
    line, width = layout.racks[name], problem.racks[name].width
    length = line_length(line)
    height = min(tallest, width / 3, 0.8 * length / text_width(name, 1.0) or width)
    axes, margin = (
        Placement(*min(line), 90 * axis_of(line)),
        min(text_width(name, height) + height, length) / 2,
    )
    spots = [
        axes.to_outer((margin + share * (length - 2 * margin), side * (width / 2 - 0.8 * height)))
        for share in _SHARES
        for side in (1, -1)
    ]
    others = [
        hull(problem.racks[other].footprint(ends)) for other, ends in layout.racks.items() if other != name
    ]
    alone = [spot for spot in spots if not shapely.intersects_xy(others, *spot).any()]
    return [Label(name, Placement(*spot, axes.rotation), height) for spot in alone or spots]


def region_label(name: str, regions: Mapping[str, Outline], tallest: float) -> Label:
    """Just inside its top edge, and outside the other regions if any of it is."""
    whole = shape(regions[name])
    others = (shape(outline) for other, outline in regions.items() if other != name)
    own = whole.difference(shapely.union_all([each for each in others if not each.covers(whole)]))
    area = max(shapely.get_parts(own if own.area else whole), key=lambda part: part.area)
    left, bottom, right, top = area.bounds
    height = min(tallest, 0.8 * (right - left) / text_width(name, 1.0), (top - bottom) / 3)
    level = area.intersection(shapely.LineString([(left, top - height), (right, top - height)]))
    widest = max(shapely.get_parts(level), key=lambda part: part.length)
    return Label(name, Placement(*middle(widest)), height)
