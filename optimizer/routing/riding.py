"""Takes riders and mains along racks: a leg from each port to its deck, and a lane between the legs.

A leg is routed right across the deck, so that no other leg takes its line, and is then cut at its lane.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from graph_model.geometry import TOLERANCE, Line, Point, nearest_on
from graph_model.rack_loads import Span
from optimizer.routing.decks import Deck
from optimizer.routing.lanes import Traffic, assign_lanes
from optimizer.routing.polylines import point_at, straightened, until_touching
from optimizer.routing.ports import Leg, Port, square_to
from optimizer.routing.settings import RouteSettings


@dataclass
class Feeder:
    """The way from a port to a deck."""

    port: Port
    cost: float
    deck: Deck
    route: Line = ()
    """Empty if there is none."""

    @property
    def side(self) -> int:
        """-1 or 1 for a port beside the deck, and 0 for one on it or beyond an end."""
        across, (low, high) = self.port.at[1 - self.deck.axis], self.deck.across
        return 0 if self.is_beyond else (across >= high - TOLERANCE) - (across <= low + TOLERANCE)

    @property
    def is_beyond(self) -> bool:
        along = self.port.at[self.deck.axis]
        return abs(along - self.deck.clamp(along)) > TOLERANCE

    @property
    def place(self) -> float:
        """Along the deck, where the route ends."""
        return self.route[-1][self.deck.axis]


class Passenger(NamedTuple):
    """A rider, or a header with its branches."""

    lane_key: Hashable
    """Those with one key share their lanes."""
    decks: Sequence[Deck]
    feeders: Sequence[Feeder]
    header: str | None = None


@dataclass
class RackPlan:
    """Ask for its `legs`, and give it their routes in `settle`. Then it can draw."""

    passengers: Sequence[Passenger]
    settings: RouteSettings
    _lanes: dict[tuple[Deck, Hashable], float] = field(default_factory=dict)
    _leg_of: list[tuple[Feeder, int]] = field(default_factory=list)

    def legs(self) -> list[Leg]:
        """Riders from one port take one leg to their deck."""
        feeders = [(each, feeder) for each in self.passengers for feeder in each.feeders]
        taken = {(each.deck, each.port.at[each.deck.axis]) for _, each in feeders if not each.side}
        legs: list[Leg] = []
        numbers: dict[Hashable, int] = {}
        for passenger, feeder in feeders:
            key = feeder.deck, passenger.header, feeder.port.group or id(feeder)
            if key not in numbers:
                numbers[key] = len(legs)
                legs.append(Leg(feeder.port, self._target(passenger, feeder, taken), 0.0))
            leg = legs[numbers[key]]
            legs[numbers[key]] = leg._replace(cost=leg.cost + feeder.cost)
            self._leg_of.append((feeder, numbers[key]))
        return legs

    def settle(self, routes: Sequence[Line]) -> None:
        for feeder, number in self._leg_of:
            feeder.route = routes[number]
        self._add_stubs()
        on_deck: defaultdict[Deck, list[Passenger]] = defaultdict(list)
        for passenger in self.passengers:
            if sum(bool(each.route) for each in passenger.feeders) > 1:
                for deck in passenger.decks:
                    on_deck[deck].append(passenger)
        for deck, passengers in on_deck.items():
            traffic: defaultdict[Hashable, Traffic] = defaultdict(Traffic)
            for passenger in passengers:
                self._add_traffic(traffic[passenger.lane_key], deck, passenger)
            lanes = assign_lanes(list(traffic.values()), deck.across, deck.margin, self.settings.pitch)
            self._lanes |= {(deck, key): lane for key, lane in zip(traffic, lanes, strict=True)}

    def rider(self, passenger: Passenger) -> Line:
        """From port to port; none if a leg has no route."""
        if not all(each.route for each in passenger.feeders):
            return ()
        source, target = (self._to_lane(passenger, each) for each in passenger.feeders)
        lanes = [(deck.axis, self._lanes[deck, passenger.lane_key]) for deck in passenger.decks]
        corners = [point_at(axis, following, lane) for (axis, lane), (_, following) in pairwise(lanes)]
        return straightened((*source, *corners, *target[::-1]), keep_reversals=True)

    def header(self, passenger: Passenger) -> tuple[Line, list[Line]]:
        """The main's whole lane, and each branch from its port; no lane if fewer than two have a route."""
        (deck,) = passenger.decks
        if (lane := self._lanes.get((deck, passenger.lane_key))) is None:
            return (), []
        branches = [each.route and self._to_lane(passenger, each) for each in passenger.feeders]
        return straightened(deck.line(lane)), branches

    def _target(self, passenger: Passenger, feeder: Feeder, taken: set[tuple[Deck, float]]) -> Port:
        """The deck's far edge, or its end for a port beyond that."""
        deck, at = feeder.deck, feeder.port.at
        if feeder.is_beyond:
            end, (low, high) = deck.clamp(at[deck.axis]), deck.across
            line = point_at(deck.axis, end, low + deck.margin), point_at(deck.axis, end, high - deck.margin)
            return Port(nearest_on(line, at), square_to(1 - deck.axis), group=passenger.header, line=line)
        if not feeder.side:
            return Port(at)
        # A leg along an end of the deck would run through the tie-ins there.
        room = min(self.settings.standoff, (deck.along[1] - deck.along[0]) / 4)
        start, end = (
            place + inward * any(other == deck and abs(place - each) <= TOLERANCE for other, each in taken)
            for place, inward in zip(deck.along, (room, -room), strict=True)
        )
        far = deck._replace(along=(start, end))
        edge = deck.across[feeder.side < 0]
        line, aim = far.line(edge), far.line(edge, _wanted_span(passenger, deck))
        return Port(nearest_on(line, at), square_to(deck.axis), group=passenger.header, line=line, aim=aim)

    def _add_stubs(self) -> None:
        """A pipe that comes in at an end of a deck runs on a little, in case it must change lanes."""
        earlier: Counter[tuple[Deck, int]] = Counter()
        stubs: dict[int, Point] = {}
        for feeder, number in self._leg_of:
            deck = feeder.deck
            for place, inward in zip(deck.along, (1, -1), strict=True):
                if feeder.route and not feeder.side and abs(feeder.place - place) <= TOLERANCE:
                    length = self.settings.standoff + earlier[deck, inward] * self.settings.pitch
                    along = place + inward * min(length, (deck.along[1] - deck.along[0]) / 4)
                    earlier[deck, inward] += number not in stubs
                    stubs.setdefault(number, point_at(deck.axis, along, feeder.route[-1][1 - deck.axis]))
                    feeder.route = (*feeder.route, stubs[number])

    def _add_traffic(self, traffic: Traffic, deck: Deck, passenger: Passenger) -> None:
        for feeder in passenger.feeders:
            if feeder.deck == deck and feeder.route:
                traffic.places.append(feeder.place)
                traffic.pull += feeder.side * feeder.cost
                if feeder.side:
                    traffic.drops.append((feeder.place, feeder.side))
                else:
                    traffic.places.append(deck.clamp(feeder.port.at[deck.axis]))
                    traffic.in_line.append(feeder.route[-1][1 - deck.axis])
        for other, towards in _turns(passenger, deck):
            side = 1 if towards > deck.centre else -1
            lane = self._lanes.get((other, passenger.lane_key))
            traffic.places += other.across if lane is None else [lane]
            traffic.drops.append((other.centre if lane is None else lane, side))

    def _to_lane(self, passenger: Passenger, feeder: Feeder) -> Line:
        lane = feeder.deck.line(self._lanes[feeder.deck, passenger.lane_key])
        route = straightened((*feeder.route, nearest_on(lane, feeder.route[-1])))
        return until_touching(route, [lane])[0] if route[0] != route[-1] else route


def _turns(passenger: Passenger, deck: Deck) -> list[tuple[Deck, float]]:
    """The decks before and after this one, and how far along each the passenger goes."""
    first, last = passenger.feeders[0], passenger.feeders[-1]
    decks, number = passenger.decks, passenger.decks.index(deck)
    stops = [first.port.at[first.deck.axis], *(each.centre for each in decks), last.port.at[last.deck.axis]]
    return [
        (decks[number + step], stops[number + 1 + 2 * step])
        for step in (-1, 1)
        if 0 <= number + step < len(decks)
    ]


def _wanted_span(passenger: Passenger, deck: Deck) -> Span:
    places = [each.port.at[deck.axis] for each in passenger.feeders if each.deck == deck]
    places += [other.centre for other, _ in _turns(passenger, deck)]
    return min(places), max(places)
