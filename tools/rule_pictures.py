"""Makes the picture of each plot plan rule, in docs/images/rules: `python -m tools.rule_pictures`."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import networkx as nx
from PIL import Image

import plotplan
from graph_model.geometry import Placement, Point, rectangle
from graph_model.layout import moved_tags
from optimizer.routing.router import route_pipes
from plotplan.reports.artwork import Artwork
from plotplan.reports.plot_plan import draw_plan
from plotplan.reports.plot_sheet import PlotSheet
from plotplan.reports.plotter import Plotter
from plotplan.reports.scene import compose
from plotplan.reports.sheet_view import SheetView
from tools.pictures import IMAGES

Attributes = dict[str, Any]

_WIDTH, _DEPTH, _PER_METRE = 24, 11, 4.0
_REMARK = "#56616d"


@dataclass(frozen=True)
class Picture:
    nodes: Mapping[str, Attributes]
    edges: Sequence[tuple[str, str, Attributes]] = ()
    graph: Attributes = field(default_factory=dict)
    remarks: Mapping[str, Point] = field(default_factory=dict)
    broken: Sequence[str] = ()
    """The rules that it shows broken. The check must find just these."""
    moves: Mapping[str, Placement] = field(default_factory=dict)


def _box(x: float, y: float, width: float = 3, depth: float = 2, **rules: Any) -> Attributes:
    ports = {"w": [-width / 2, 0], "e": [width / 2, 0], "s": [0, -depth / 2], "n": [0, depth / 2]}
    return {"x": x, "y": y, "width": width, "depth": depth, "ports": ports, **rules}


def _pipe(source: str, target: str, **more: Any) -> tuple[str, str, Attributes]:
    (first, _, outlet), (second, _, inlet) = source.partition("."), target.partition(".")
    return first, second, {"source_port": outlet or None, "target_port": inlet or None, "cost": 1, **more}


def _rack(start: float, end: float, y: float = 5.5) -> Attributes:
    return {"kind": "rack", "width": 2.5, "cost": 5, "points": [[start, y], [end, y]]}


_ROAD = {"aisles": [rectangle(0, 0, _WIDTH, 2)]}
_PUMP = {"class": "pump"}
PICTURES = {
    "access": Picture(
        {
            "K-1": _box(8, 9, 4, 3, access_width=2),
            "V-1": _box(3.5, 4.5, 6, 3),
            "V-2": _box(12.75, 4.5, 8, 3),
            "V-3": _box(14.5, 8.75, 3, 3.5),
            "V-4": _box(20.75, 4.5, 6, 3),
            "P-1": _box(20, 9, 5, 2, access_width=2),
        },
        graph=_ROAD,
        remarks={"road": (12, 1)},
        broken=["access width"],
    ),
    "rack": Picture(
        {"V-1": _box(4, 9), "E-1": _box(12, 2), "C-1": _box(20, 9), "RACK": _rack(4, 20)},
        [_pipe("V-1.s", "C-1.s", via_rack="RACK"), _pipe("V-1.s", "E-1.n", via_rack="RACK")],
    ),
    "direct-limit": Picture(
        {"V-1": _box(3, 9), "P-1": _box(9.5, 9), "C-1": _box(21, 2), "RACK": _rack(9.5, 21)},
        [_pipe("V-1.e", "P-1.w"), _pipe("P-1.s", "C-1.n")],
        {"direct_limit": 8},
        {"direct": (6.25, 9.8), "over the limit of 8 m": (14.5, 3.4)},
    ),
    "header": Picture(
        {
            "TP": {"tie_in": True, "x": 0, "y": 5.5},
            "E-1": _box(6, 9),
            "E-2": _box(11, 2),
            "E-3": _box(16, 2),
            "E-4": _box(20, 9),
            "STEAM": {"kind": "header", "cost": 1},
        },
        [_pipe("TP", "STEAM"), *(_pipe("STEAM", end) for end in ("E-1.s", "E-2.n", "E-3.n", "E-4.s"))],
    ),
    "rack-distance": Picture(
        {
            "P-1": _box(5, 4.75, rack_distance=1.5),
            "P-2": _box(12, 6.25, rack_distance=1.5),
            "P-3": _box(19, 9, rack_distance=1.5),
            "RACK": _rack(1, 23, 2.5),
        },
        remarks={"touching": (5, 6.5), "1.5 m": (12, 4.5), "too far": (19, 6)},
        broken=["rack distance"],
    ),
    "region": Picture(
        {
            "TK-1": _box(20.5, 3.5, 4, 4, in_region="tank farm"),
            "TK-2": _box(13, 6, 4, 4, in_region="tank farm"),
            "V-1": _box(4, 5.5),
        },
        graph={"regions": {"tank farm": rectangle(13.5, 0.5, 23.5, 10.5)}},
        broken=["region"],
    ),
    "row": Picture(
        {"V-1": _box(12, 9, 6), **{f"P-{n}": _box(3 + 4.5 * n, 3, 2, 3, in_row="pumps") for n in (1, 2, 3)}},
        [_pipe("V-1.s", f"P-{n}.n") for n in (1, 2, 3)],
    ),
    "rigid-group": Picture(
        {"K-1": _box(4, 7, 5, 3, rigid_group="skid"), "E-1": _box(3, 3.5, rigid_group="skid")},
        remarks={"as drawn": (4, 9.5), "moved and turned": (17, 9.5)},
        moves={"K-1": Placement(15.5, 5.5, 90), "E-1": Placement(19, 4.5, 90)},
    ),
    "near": Picture(
        {"C-1": _box(4, 8), "E-1": _box(9, 8), "C-2": _box(4, 3), "E-2": _box(20, 3)},
        [(f"C-{n}", f"E-{n}", {"kind": "near", "distance": 2}) for n in (1, 2)],
        remarks={"2 m": (6.5, 8), "too far": (12, 1.3)},
        broken=["near"],
    ),
    "classes": Picture(
        {
            "P-1": _box(4, 8, **_PUMP),
            "P-2": _box(9.5, 8, **_PUMP),
            "P-3": _box(15, 8, access_width=3, **_PUMP),
            "V-1": _box(20.5, 8),
        },
        graph=_ROAD | {"classes": {"pump": {"access_width": 1.5}}},
        remarks={"by class": (6.75, 10), "its own": (15, 10), "road": (12, 1)},
    ),
}


def main() -> None:
    (IMAGES / "rules").mkdir(exist_ok=True)
    for name, picture in PICTURES.items():
        image = Image.open(io.BytesIO(_plot(picture).content("png"))).convert("RGB")
        image.quantize().save(IMAGES / "rules" / f"{name}.png", optimize=True)


def laid_out(picture: Picture) -> plotplan.Result:
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(site_width=_WIDTH, site_depth=_DEPTH, **picture.graph)
    graph.add_nodes_from(picture.nodes.items())
    graph.add_edges_from(picture.edges)
    drawn = plotplan.check(graph, route=False)
    return replace(
        drawn, layout=replace(drawn.layout, placements={**drawn.layout.placements, **picture.moves})
    )


def _plot(picture: Picture) -> Plotter:
    result = laid_out(picture)
    problem, layout = result.site_problem, result.layout
    result = replace(result, routing=route_pipes(problem, layout, plotplan.RouteSettings()))
    scene = compose(problem, layout, result.routing, Artwork())
    left, bottom, right, top = scene.window
    sheet = PlotSheet("", (right - left) * _PER_METRE, (top - bottom) * _PER_METRE, 1000 / _PER_METRE)
    plotter, view = Plotter(sheet), SheetView(scene.window, (sheet.width / 2, sheet.height / 2), _PER_METRE)
    draw_plan(plotter, view, scene, result)
    moved = (problem.facilities[tag] for tag in moved_tags(problem, layout))
    plotter.shapes(
        view.outlines(each.footprint(each.start) for each in moved if each.start), _REMARK, dashed=True
    )
    for remark, at in picture.remarks.items():
        plotter.text(remark, view.point(at), 1.6, _REMARK, align="center")
    return plotter


if __name__ == "__main__":
    main()
