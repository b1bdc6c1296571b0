"""Where flow arrows, tees and names go. Plain geometry, in metres in the site's axes."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise, product

from dxf_bridge.label import ARROW_LENGTH, ARROW_WIDTH, Label, text_width
from dxf_bridge.writing.area_names import rack_labels, region_label
from graph_model.geometry import TOLERANCE, Outline, Placement, Point, bounds, rectilinear
from graph_model.layout import Layout, Pipe, Routing
from graph_model.pipework import all_tees, downstream, drawn_pipes
from graph_model.problem import Facility, Problem, Site

TAG_HEIGHT = 1.3
"""In heights of a line name."""

# What it costs a note to cover a unit area of each of these
_ON_EQUIPMENT, _ON_OUTLINE, _ON_PIPE, _ON_NOTE = 1.0, 1.5, 3.0, 30.0
# In text heights
_LINE_WIDTH, _CELL, _LABEL_GAP = 0.15, 8.0, 0.3
_TEE = 0.5
"""From the centre of its mark to a corner."""
_STOPS_ALONG_RUN = (0.5, 0.3, 0.7, 0.12, 0.88)
_RUNS_TRIED = 4
_ARROW_SHARE = 0.6
"""The most of a run that its arrow may hide."""
_POSES = "within", "overhanging", "square"
_LABEL_STYLES = (*product(_POSES, (1.0, 0.7)), *product(_POSES, (0.5,)))
"""Pose and share of the full height. The smallest size is kept for names that fit no other way."""


@dataclass(frozen=True)
class Notes:
    arrows: tuple[Outline, ...]
    """Triangles, tip first."""
    labels: tuple[Label, ...]
    tees: tuple[Outline, ...]
    rack_names: Mapping[str, Label]


def text_height(site: Site, facilities: Iterable[Facility]) -> float:
    """Small beside a typical facility, yet legible on a plot of the whole site."""
    left, bottom, right, top = bounds(site.outline)
    extent = max(right - left, top - bottom)
    sides = [min(each.width, each.depth) for each in facilities if not each.is_tie_in]
    typical = statistics.median(sides) if sides else extent / 10
    return min(max(typical / 6, min(extent / 400, typical / 3), extent / 5000), extent / 50)


def place_notes(
    problem: Problem, layout: Layout, routing: Routing | None, texts: Iterable[Outline] = ()
) -> Notes:
    """A mark on each tee, an arrow for each drawn pipe, and a label for each named pipe and placed rack.

    They keep clear of the boxes of `texts`.
    """
    pipes = [pipe for pipe in drawn_pipes(routing) if pipe.length > TOLERANCE]
    board = Board.of(problem, layout)
    for pipe in pipes:
        board.add_line(pipe.points, _ON_PIPE)
    regions = problem.site.regions
    for box in *texts, *(region_label(name, regions, TAG_HEIGHT * board.height).box for name in regions):
        board.add(box, _ON_NOTE)
    rack_names = {name: _place_rack_name(problem, layout, name, board) for name in layout.racks}
    points = dict.fromkeys(all_tees(problem, layout, routing)) if routing else ()
    tees = tuple(board.place_outline([diamond(point, _TEE * board.height)]) for point in points)
    two_way = {tree.header.name for tree in routing.headers if not downstream(tree)} if routing else set()
    directed = (pipe for pipe in pipes if not two_way >= {pipe.connection.source, pipe.connection.target})
    arrows = tuple(board.place_outline(_arrows_for(pipe, board.height)) for pipe in directed)
    # Short pipes have the least choice, so they choose first.
    named = sorted((pipe for pipe in pipes if pipe.connection.name), key=lambda pipe: pipe.length)
    labels = tuple(board.place_label(_labels_for(pipe, board.height)) for pipe in named)
    return Notes(arrows, labels, tees, rack_names)


def _place_rack_name(problem: Problem, layout: Layout, name: str, board: "Board") -> Label:
    """As if it were larger, so that no lane underlines it."""
    labels = rack_labels(problem, layout, name, TAG_HEIGHT * board.height)
    best = board.place_label(replace(each, height=1.5 * each.height) for each in labels)
    return replace(best, height=labels[0].height)


def diamond(centre: Point, size: float) -> Outline:
    return Placement(*centre).outline_to_outer(((size, 0.0), (0.0, size), (-size, 0.0), (0.0, -size)))


class Board:
    """What is already on the sheet, as boxes in a grid of cells, and the search for the clearest place."""

    def __init__(self, height: float, cell: float) -> None:
        self.height = height
        self._cell = cell
        self._boxes: list[tuple[float, float, float, float, float]] = []
        self._cells: defaultdict[tuple[int, int], list[int]] = defaultdict(list)

    @classmethod
    def of(cls, problem: Problem, layout: Layout) -> "Board":
        """With the site's outlines and the facilities on it."""
        height = text_height(problem.site, problem.facilities.values())
        largest = max((max(each.width, each.depth) for each in problem.facilities.values()), default=0.0)
        board = cls(height, max(_CELL * height, largest / 32))
        site = problem.site
        outlines = [site.outline, *site.solids, *site.aisles, *site.racks, *site.regions.values()]
        outlines += (problem.racks[name].footprint(line) for name, line in layout.racks.items())
        for tag, placement in layout.placements.items():
            outlines += map(placement.outline_to_outer, problem.facilities[tag].access_zones)
            if not problem.facilities[tag].is_tee:
                board.add_facility(problem.facilities[tag], placement)
        for outline in outlines:
            board.add_line((*outline, outline[0]), _ON_OUTLINE)
        for centre_line in layout.racks.values():
            board.add_line(centre_line, _ON_OUTLINE)
        return board

    def add_facility(self, facility: Facility, placement: Placement) -> None:
        """Its tag is taken to be at its centre, and to stand upright where it would not fit level."""
        footprint, height = facility.footprint(placement), TAG_HEIGHT * self.height
        left, bottom, right, top = bounds(footprint)
        angle = 90 if right - left < min(top - bottom, text_width(facility.tag, height)) else 0
        self.add(footprint, _ON_EQUIPMENT)
        self.add(Label(facility.tag, Placement(placement.x, placement.y, angle), height).box, _ON_NOTE)

    def add_line(self, points: Outline, weight: float) -> None:
        """Slanted stretches are left out: their boxes would cover clear ground."""
        margin = _LINE_WIDTH * self.height / 2
        for start, end in pairwise(points):
            if min(abs(end[0] - start[0]), abs(end[1] - start[1])) <= margin:
                self.add((start, end), weight, margin)

    def add(self, points: Outline, weight: float, margin: float = 0.0) -> None:
        left, bottom, right, top = bounds(points)
        box = left - margin, bottom - margin, right + margin, top + margin
        for cell in self._cells_of(*box):
            self._cells[cell].append(len(self._boxes))
        self._boxes.append((*box, weight))

    def place_outline(self, candidates: Iterable[Outline]) -> Outline:
        best = min(candidates, key=lambda outline: round(self._clutter(outline) / self.height**2, 3))
        self.add(best, _ON_NOTE)
        return best

    def place_label(self, candidates: Iterable[Label]) -> Label:
        """The first candidate that covers nothing, or else the one that covers least for its size."""
        scored = []
        for label in candidates:
            scored.append((round(self._clutter(label.box) / (label.width * label.height), 2), label))
            if scored[-1][0] == 0:
                break
        _, best = min(scored, key=lambda pair: pair[0])
        self.add(best.box, _ON_NOTE, margin=_LABEL_GAP * best.height)
        return best

    def _clutter(self, points: Outline) -> float:
        left, bottom, right, top = bounds(points)
        near = {
            number
            for cell in self._cells_of(left, bottom, right, top)
            for number in self._cells.get(cell, ())
        }
        total = 0.0
        for x0, y0, x1, y1, weight in map(self._boxes.__getitem__, near):
            if x0 < right and left < x1 and y0 < top and bottom < y1:
                total += weight * (min(right, x1) - max(left, x0)) * (min(top, y1) - max(bottom, y0))
        return total

    def _cells_of(self, left: float, bottom: float, right: float, top: float) -> Iterator[tuple[int, int]]:
        columns = range(math.floor(left / self._cell), math.floor(right / self._cell) + 1)
        return product(columns, range(math.floor(bottom / self._cell), math.floor(top / self._cell) + 1))


def _stations(pipe: Pipe) -> Iterator[tuple[Placement, float, float]]:
    """Places along the longest runs, facing downstream, with the length of run behind and ahead."""
    runs = sorted(pairwise(pipe.points), key=lambda run: -rectilinear(*run))[:_RUNS_TRIED]
    for (start, end), share in product(runs, _STOPS_ALONG_RUN):
        length = rectilinear(start, end)
        heading = round(math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))) % 360
        if length > 0:
            point = Placement(*start, heading).to_outer((share * length, 0.0))
            yield Placement(*point, heading), share * length, (1 - share) * length


def _arrows_for(pipe: Pipe, height: float) -> Iterator[Outline]:
    longest = max(rectilinear(*run) for run in pairwise(pipe.points))
    half = min(ARROW_LENGTH * height, _ARROW_SHARE * longest) / 2
    barb = half * ARROW_WIDTH / ARROW_LENGTH
    for station, behind, ahead in _stations(pipe):
        if min(behind, ahead) >= half:
            yield station.outline_to_outer(((half, 0.0), (-half, barb), (-half, -barb)))


def _labels_for(pipe: Pipe, full_height: float) -> Iterator[Label]:
    """From the best looking to the last resort: along a run, then overhanging it, then square to it."""
    name, stations = " ".join(str(pipe.connection.name).split()), list(_stations(pipe))
    for pose, scale in _LABEL_STYLES:
        height = scale * full_height
        half_width = text_width(name, height) / 2
        gap = ARROW_WIDTH * full_height / 2 + _LABEL_GAP * height
        for (station, behind, ahead), side in product(stations, (1, -1)):
            angle = 90 if station.rotation % 180 == 90 else 0
            along = Placement(station.x, station.y, angle)
            if pose == "square":
                centre: Point = along.to_outer((0.0, side * (gap + half_width)))
                yield Label(name, Placement(*centre, 90 - angle), height)
            elif (min(behind, ahead) >= half_width) == (pose == "within"):
                centre = along.to_outer((0.0, side * (gap + height / 2)))
                yield Label(name, Placement(*centre, angle), height)
