"""Areas that are named by a text on them: regions, and the labels of placed racks."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

import shapely
from shapely.geometry.base import BaseGeometry

from dxf_bridge.conventions import Layer
from dxf_bridge.entities.lettering import Lettering, read_label
from dxf_bridge.entities.outlines import crosses_itself
from dxf_bridge.entities.parts import Part
from dxf_bridge.label import Label
from dxf_bridge.reading.sheet import Sheet
from graph_model.geometry import Outline
from graph_model.names import find_name
from graph_model.shapes import shape

_REACH = 3.0
"""In text heights: how far beside an area its name may stand."""
_BESIDE = 1e6
"""Added to the misfit of such a name, so that any which is on the area comes first."""


def labels_of(parts: Iterable[Part]) -> list[Label]:
    labels = (read_label(part.entity, part.matrix) for part in parts if isinstance(part.entity, Lettering))
    return list({(label.text, label.anchor): label for label in labels if label.text}.values())


def match_labels(labels: Sequence[Label], areas: Sequence[BaseGeometry]) -> dict[int, int]:
    """The area of each label that gets one, by number. As many areas as can be are named, each once."""
    if not labels:
        return {}
    import networkx as nx

    graph: nx.Graph[tuple[str, int]] = nx.Graph()
    for number, label in enumerate(labels):
        spot = shapely.Point(label.anchor)
        for place, area in enumerate(areas):
            if (gap := area.distance(spot)) <= _REACH * label.height:
                # Where areas overlap, a name is written along an edge, or else in the middle.
                misfit = area.boundary.distance(spot) + 0.1 * area.centroid.distance(spot)
                graph.add_edge(("label", number), ("area", place), weight=misfit + _BESIDE * (gap > 0))
    pairs = map(dict, nx.min_weight_matching(graph))
    return dict(sorted((pair["label"], pair["area"]) for pair in pairs))


def name_regions(outlines: Sequence[Outline], labels: Sequence[Label], sheet: Sheet) -> dict[str, Outline]:
    """An outline with several texts has all those names."""
    layer, areas = sheet.layer(Layer.REGION), list(map(shape, outlines))
    matched = match_labels(labels, areas)
    holders = [
        [place for place, area in enumerate(areas) if area.covers(shapely.Point(label.anchor))]
        for label in labels
    ]
    _remark_on_doubts(labels, holders, matched, sheet)
    regions: dict[str, Outline] = {}
    for number, label in enumerate(labels):
        place = matched.get(number, min(holders[number], key=lambda each: areas[each].area, default=None))
        if place is None:
            sheet.warn_each(f"a text on {layer} is in no outline, and is ignored", f"'{label.text}'")
        elif (
            regions.setdefault(find_name(label.text, regions) or label.text, outlines[place])
            != outlines[place]
        ):
            sheet.fault(layer, f"two outlines are named '{label.text}'; a region is one outline")
    for place, outline in enumerate(outlines):
        corner = f"corner at {sheet.position(outline[0])}"
        if crosses_itself(outline):
            sheet.fault(layer, f"the outline with a {corner} crosses itself")
        elif place not in matched.values():
            sheet.warn_each(
                f"an outline on {layer} has no text on that layer to name it, and is ignored", corner
            )
    return regions


def _remark_on_doubts(
    labels: Sequence[Label], holders: Sequence[Sequence[int]], matched: Mapping[int, int], sheet: Sheet
) -> None:
    for one, other in combinations(matched, 2):
        if matched[one] in holders[other] and matched[other] in holders[one]:
            remark = "names lie where regions overlap, so each goes to the outline whose edge is nearer"
            sheet.warn_each(remark, f"'{labels[one].text}' and '{labels[other].text}'")
