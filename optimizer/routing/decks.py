"""The straight, clear rectangles of rack that lanes are laid on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from graph_model.geometry import TOLERANCE, Bounds, Line, Segment, axis_of, foot, nearest_on, rectilinear
from graph_model.rack_loads import Span, straight_racks
from optimizer.routing.polylines import point_at, runs_of, straightened
from optimizer.routing.regions import Area, box_areas
from optimizer.routing.runs import AVOIDED, LANES
from optimizer.routing.terrain import Terrain
from optimizer.routing.tolls import TOUCHING

_STANCHION_ROOM = 0.6


class Deck(NamedTuple):
    axis: int
    along: Span
    across: Span

    @property
    def box(self) -> Bounds:
        low, high = (point_at(self.axis, self.along[end], self.across[end]) for end in (0, 1))
        return *low, *high

    @property
    def centre(self) -> float:
        return sum(self.across) / 2

    @property
    def half_width(self) -> float:
        return self.centre - self.across[0]

    @property
    def margin(self) -> float:
        """Along each edge, left free of lanes while they fit."""
        return min(_STANCHION_ROOM, self.half_width / 2)

    def line(self, across: float, along: Span | None = None) -> Segment:
        low, high = along or self.along
        return point_at(self.axis, self.clamp(low), across), point_at(self.axis, self.clamp(high), across)

    def clamp(self, place: float) -> float:
        return min(max(place, self.along[0]), self.along[1])


def find_decks(terrain: Terrain, ways: Sequence[tuple[str | None, Line]]) -> list[list[Deck]]:
    """For each way along the centre line of a rack, the decks that it takes: none if it is blocked."""
    racks: defaultdict[str | None, list[Deck]] = defaultdict(list)
    for name, stretch in straight_racks(terrain.problem, terrain.layout):
        racks[name].append(_deck(stretch.centre_line, stretch.width / 2))
    hops = [list(_hops(racks[rack], line, rack is None)) for rack, line in ways]
    decks = _clear_decks(terrain, hops)
    if None in decks.values():  # some ways may stop short of what blocks the rack
        hops = [each if None not in _clear_decks(terrain, [each]).values() else [] for each in hops]
        decks = _clear_decks(terrain, hops)
    taken = ([decks[rack] for rack, _ in each] for each in hops)
    return [[] if None in each else list(filter(None, each)) for each in taken]


def deck_areas(terrain: Terrain, lines: Mapping[Deck, int]) -> Iterator[Area]:
    """Keep other pipes from running along the placed racks, and the decks that carry so many lines.

    One may use a free margin, where it must pass equipment that touches the rack.
    """
    placed = (
        _deck(line, terrain.problem.racks[name].width / 2) for name, line in terrain.layout.racks.items()
    )
    for deck in dict.fromkeys((*lines, *placed)):
        is_roomy = lines.get(deck, 0) * terrain.settings.pitch <= 2 * (deck.half_width - deck.margin)
        (low, high), margin = deck.across, deck.margin * is_roomy
        strips = pairwise((low, low + margin, high - margin, high))
        for kind, strip in zip((AVOIDED, LANES + deck.axis, AVOIDED), strips, strict=True):
            yield from box_areas(kind, deck._replace(across=strip).box)


def _deck(centre_line: Segment, half_width: float) -> Deck:
    axis = axis_of(centre_line)
    centre = centre_line[0][1 - axis]
    along = _hull([point[axis] for point in centre_line])
    return Deck(axis, along, (centre - half_width, centre + half_width))


def _hops(racks: Sequence[Deck], line: Line, is_drawn: bool) -> Iterator[tuple[Deck, Span]]:
    """The rack under each run of a way, and the part of it that is used, round the corners too."""
    runs = runs_of(straightened(line))
    under = [_rack_under(racks, run) if is_drawn else racks[0] for run in runs]
    for number, (rack, run) in enumerate(zip(under, runs, strict=True)):
        places = [point[rack.axis] if is_drawn else rack.clamp(point[rack.axis]) for point in run]
        corners = [under[each].across for each in (number - 1, number + 1) if 0 <= each < len(runs)]
        yield rack, _hull(places, *corners)


def _rack_under(racks: Sequence[Deck], run: Segment) -> Deck:
    """A step between two racks that are out of line gets a deck of its own."""
    lines = {rack: rack.line(rack.centre) for rack in racks}
    nearest = sorted(
        racks, key=lambda rack: sum(rectilinear(end, nearest_on(lines[rack], end)) for end in run)
    )
    in_line = (
        rack
        for rack in nearest
        if all(rectilinear(end, foot(end, lines[rack])) <= 2 * TOLERANCE for end in run)
    )
    return next(in_line, _deck(run, min(rack.half_width for rack in nearest[:2])))


def _clear_decks(terrain: Terrain, hops: Sequence[Sequence[tuple[Deck, Span]]]) -> dict[Deck, Deck | None]:
    used: dict[Deck, Span] = {}
    for rack, span in (hop for each in hops for hop in each):
        used[rack] = _hull(span, used.get(rack, span))
    return {rack: _clear_part(terrain, rack, span) for rack, span in used.items()}


def _clear_part(terrain: Terrain, rack: Deck, used: Span) -> Deck | None:
    """The widest strip that nothing stands on where the rack is used, as far as it goes."""
    axis, rack = rack.axis, rack._replace(along=_hull(rack.along, used))
    # A little longer, to see what stands over an end.
    blockers = terrain.blockers(rack._replace(along=(rack.along[0] - TOUCHING, rack.along[1] + TOUCHING)).box)
    along, across = blockers[:, [axis, axis + 2]], blockers[:, [1 - axis, 3 - axis]]
    is_before, is_after = along[:, 1] <= used[0] + TOLERANCE, along[:, 0] >= used[1] - TOLERANCE
    strips, low = [], rack.across[0]
    for start, end in (*sorted(across[~is_before & ~is_after].tolist()), rack.across[::-1]):
        strips.append((low, start))
        low = max(low, end)
    low, high = max(strips, key=lambda each: each[1] - each[0])
    is_ahead = (across[:, 0] < high) & (across[:, 1] > low)
    start = float(np.max(along[is_ahead & is_before, 1], initial=rack.along[0]))
    end = float(np.min(along[is_ahead & is_after, 0], initial=rack.along[1]))
    return Deck(axis, (start, end), (low, high)) if high - low > rack.half_width / 10 else None


def _hull(*groups: Sequence[float]) -> Span:
    return min(map(min, groups)), max(map(max, groups))
