"""Gives each line on a straight rack its lane, in an order that keeps crossings few.

The order is a linear ordering problem. Lines are inserted from the left, each where it crosses least and
still fits, and then sifted: taken out and inserted again.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from graph_model.geometry import TOLERANCE
from graph_model.rack_loads import Span
from optimizer.kernels.compiled import Floats

_SIFTINGS = 2
_SQUEEZE = 0.9
_WRONG_SIDE = 1e-3
"""In crossings: for lying beyond a line that is drawn less to that side."""


@dataclass
class Traffic:
    """What one lane must carry. Its sides are -1 and 1."""

    places: list[float] = field(default_factory=list)
    """Along the rack: all that it must reach."""
    drops: list[tuple[float, int]] = field(default_factory=list)
    """Where a pipe leaves it, and to which side."""
    pull: float = 0.0
    """The cost that a metre towards side 1 saves."""
    in_line: list[float] = field(default_factory=list)
    """Across the rack: the ports that it could run straight into."""


def assign_lanes(traffic: Sequence[Traffic], across: Span, margin: float, pitch: float) -> list[float]:
    """Inside the margins if they fit, then over the whole width, then at less than the pitch."""
    spans = np.array([(min(each.places), max(each.places)) for each in traffic])
    crossings = _crossings(traffic, spans)
    while True:
        lanes = _Lanes(traffic, spans, crossings, (across[0] + margin, across[1] - margin), pitch)
        if lanes.fill():
            return lanes.places()
        if margin <= pitch / 2:
            load = ((spans[:, :1] <= spans[:, 0]) & (spans[:, 0] < spans[:, 1:])).sum(axis=0).max()
            pitch = min(_SQUEEZE * pitch, (across[1] - across[0]) / max(load, 1))
        margin = min(margin, pitch / 2)


def _crossings(traffic: Sequence[Traffic], spans: Floats) -> Floats:
    """In row i and column j: how often they cross if i has the lower lane."""
    pulls = np.array([each.pull for each in traffic])
    crossings: Floats = np.where(pulls[:, None] > pulls, _WRONG_SIDE, 0.0)
    for number, each in enumerate(traffic):
        for place, side in set(each.drops):
            is_passed = (spans[:, 0] - TOLERANCE <= place) & (place <= spans[:, 1] + TOLERANCE)
            (crossings if side > 0 else crossings.T)[number] += is_passed
    return crossings


class _Lanes:
    """An order from the low side to the high, in which lines that overlap are a pitch apart."""

    def __init__(
        self, traffic: Sequence[Traffic], spans: Floats, crossings: Floats, band: Span, pitch: float
    ) -> None:
        self.traffic, self.spans, self.crossings, self.band = traffic, spans, crossings, band
        reaches = spans[:, :1] < spans[:, 1] + pitch / 2
        self.gaps = np.where(reaches & reaches.T, pitch, -np.inf)
        self.limits = np.tile(band, (len(traffic), 1))
        pinned: dict[int, float] = {}
        for number, each in enumerate(traffic):
            for place in each.in_line:
                if all(
                    abs(place - at) >= self.gaps[number, other] - TOLERANCE for other, at in pinned.items()
                ):
                    self.limits[number] = pinned[number] = place
                    break
        self.order = sorted(pinned, key=pinned.__getitem__)

    def fill(self) -> bool:
        """False if the lines do not fit."""
        free = [
            each for each in np.argsort(self.spans[:, 0], kind="stable").tolist() if each not in self.order
        ]
        if not all(self._insert(number) for number in free):
            return False
        for number in free * _SIFTINGS:
            rank = self.order.index(number)
            del self.order[rank]
            prices = self._prices(number)
            if prices[rank] <= prices.min() + TOLERANCE or not self._insert(number):
                self.order.insert(rank, number)
        return True

    def places(self) -> list[float]:
        """Each as far as it can go to the side that it is drawn to."""
        places, highest = np.full(len(self.order), -np.inf), self._highest()
        for number in self.order:
            lowest = max(self.limits[number, 0], (places + self.gaps[number]).max())
            wanted = np.interp(np.sign(self.traffic[number].pull), (-1, 1), self.band)
            places[number] = min(max(wanted, lowest), highest[number])
        return list(places.tolist())

    def _prices(self, number: int) -> Floats:
        """The crossings that a line adds at each rank, less a constant."""
        steps = self.crossings[self.order, number] - self.crossings[number, self.order]
        return np.concatenate([[0.0], np.cumsum(steps)])

    def _insert(self, number: int) -> bool:
        gaps = self.gaps[number, self.order]
        floors = np.maximum.accumulate([self.band[0], *(self._lowest()[self.order] + gaps)])
        ceilings = np.minimum.accumulate([self.band[1], *(self._highest()[self.order] - gaps)[::-1]])[::-1]
        fits = floors <= ceilings + TOLERANCE / 4
        self.order.insert(int(np.where(fits, self._prices(number), np.inf).argmin()), number)
        if not fits.any():
            self.order.remove(number)
        return bool(fits.any())

    def _lowest(self) -> Floats:
        return self._packed(self.order, self.limits[:, 0])

    def _highest(self) -> Floats:
        return -self._packed(self.order[::-1], -self.limits[:, 1])

    def _packed(self, order: Sequence[int], least: Floats) -> Floats:
        places = np.full(len(least), -np.inf)
        for number in order:
            places[number] = max(least[number], (places + self.gaps[number]).max())
        return places
