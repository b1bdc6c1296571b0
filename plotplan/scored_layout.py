"""A layout with everything that is known of it: what the reports and the JSON are made from."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

from graph_model.access_ways import AccessWay, access_ways
from graph_model.costs import Cost, layout_cost, routed_cost
from graph_model.errors import SkippedRow
from graph_model.geometry import Line, Placement, Point, Segment
from graph_model.layout import Layout, Routing, moved_tags, unused_tags
from graph_model.mains import Main, built_mains
from graph_model.pipework import all_tees
from graph_model.problem import Problem
from graph_model.rack_loads import RackLoad, rack_loads
from graph_model.rules import Violation, find_violations
from optimizer.routing.settings import RouteSettings
from optimizer.solution import Solution
from optimizer.studies.study import StructureCost, Study
from plotplan.inputs import Inputs

if TYPE_CHECKING:
    from dxf_bridge.writing.aftermath import Aftermath, Thing


@dataclass(frozen=True)
class PlacedRack:
    points: Segment
    """The ends of its centre line."""
    width: float


@dataclass(frozen=True, repr=False, eq=False)
class ScoredLayout:
    """Lengths are metres, in the drawing's axes.

    Names that begin with `site_`, and the fields, are in the site's axes and are for plotplan's own use.
    """

    inputs: Inputs
    layout: Layout
    routing: Routing | None = None
    solution: Solution | None = None
    """None where the layout was taken as it stood."""
    input_routing: Routing | None = None
    """Of a valid input layout, under the routed objective."""
    study: Study = field(default_factory=Study)
    alternatives: tuple[Self, ...] = ()
    """Really different layouts, cheapest first. This field is public."""
    aftermath: "Aftermath | None" = None
    """Of a searched layout in the user's own drawing."""
    pitch: float = RouteSettings.pitch
    """The width that a line takes on a rack."""

    @property
    def cost(self) -> float:
        """Connections at their rectilinear length, plus the costs of structures, moves, land and racks."""
        return without_noise(self.cost_parts.total)

    @cached_property
    def cost_parts(self) -> Cost:
        return layout_cost(self.site_problem, self.layout)

    @cached_property
    def routed_cost(self) -> float | None:
        """The same with the length of the routed pipes; None if they were not routed."""
        return self._routed_cost(self.layout, self.routing)

    @property
    def input_cost(self) -> float | None:
        """The cost of the layout that the search began with, if that was valid."""
        start = self.solution.start if self.solution else None
        return None if start is None else without_noise(layout_cost(self.site_problem, start).total)

    @property
    def input_routed_cost(self) -> float | None:
        """Its routed cost, under the routed objective."""
        return self._routed_cost(self.solution.start if self.solution else None, self.input_routing)

    @property
    def structures(self) -> dict[str, str]:
        """The structure of each cluster."""
        return dict(self.layout.structures)

    @property
    def structure_costs(self) -> list[StructureCost]:
        """The best cost found with each structure of each cluster, if they were compared."""
        return list(self.study.structure_costs)

    @cached_property
    def facilities(self) -> dict[str, Placement]:
        """The centre and rotation of each facility on the site, by tag."""
        frame, placements = self.site_problem.frame, self.layout.placements
        return {
            tag: frame.placement_to_outer(placements[tag])
            for tag in self.site_problem.facilities
            if tag in placements
        }

    @property
    def racks(self) -> dict[str, PlacedRack]:
        """Each placed rack that is built, by name."""
        racks = self.site_problem.racks
        return {
            name: PlacedRack(self._ends(line), racks[name].width) for name, line in self.layout.racks.items()
        }

    @cached_property
    def rack_loads(self) -> list[RackLoad]:
        """The lines at the busiest section of each placed rack, and of each drawn one that is ridden."""
        frame = self.site_problem.frame
        return [
            replace(each, centre_line=self._ends(each.centre_line), busiest=frame.to_outer(each.busiest))
            for each in rack_loads(self.site_problem, self.layout, self.pitch)
        ]

    @property
    def headers(self) -> dict[str, Line]:
        """The ends and bends of each main that is built, by name. One that is not routed is straight."""
        routed = {tree.header.name: tree.main for tree in self.routing.headers} if self.routing else {}
        mains = {main.header.name: main.line for main in self.site_mains} | routed
        return {name: self.site_problem.frame.outline_to_outer(line) for name, line in mains.items()}

    @cached_property
    def tees(self) -> list[Point]:
        """Where pipes join. A point where four ways meet is listed twice."""
        return list(
            map(self.site_problem.frame.to_outer, all_tees(self.site_problem, self.layout, self.routing))
        )

    @cached_property
    def access_ways(self) -> list[AccessWay]:
        """A way in to each facility that has an access width, with its `tag`, `width` and `points`."""
        ways, frame = access_ways(self.site_problem, self.layout), self.site_problem.frame
        return [replace(each, points=frame.outline_to_outer(each.points)) for each in ways]

    @property
    def unused(self) -> list[str]:
        """The facilities that the structures do not need."""
        return unused_tags(self.site_problem, self.layout)

    @property
    def moved(self) -> list[str]:
        """The facilities on the site that do not stand where the input had them."""
        return moved_tags(self.site_problem, self.layout)

    @property
    def violations(self) -> list[Violation]:
        """Each broken rule. After a search, only those that fixed facilities break among themselves."""
        return [replace(each, at=self.site_problem.frame.to_outer(each.at)) for each in self.site_violations]

    @property
    def unrouted(self) -> list[str]:
        """The connections for which no route was found."""
        return [connection.label for connection in self.routing.unrouted] if self.routing else []

    @property
    def is_valid(self) -> bool:
        """Whether every rule is kept and no pipe lacks a route."""
        return not self.site_violations and not self.unrouted

    @property
    def warnings(self) -> list[str]:
        """Of the reading, of searches that an executor lost, and of the layout."""
        of_layout = self.aftermath.warnings if self.aftermath else []
        overfull = [_overfull(each, self.pitch) for each in self.rack_loads if not each.fits]
        return list(dict.fromkeys([*self.inputs.warnings, *of_layout, *overfull]))

    @property
    def covered(self) -> dict[str, list["Thing"]]:
        """For each moved facility, the drawn things that it now stands on and did not before."""
        return dict(self.aftermath.covered) if self.aftermath else {}

    @property
    def skipped(self) -> list[SkippedRow]:
        """The rows of the spec that were left out, each with its `row`, `reason` and `place`."""
        return list(self.inputs.skipped)

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the search."""
        return self.solution is not None and self.solution.interrupted

    @property
    def bound(self) -> float | None:
        """No layout costs less. Only the exact method gives one."""
        bound = self.solution.bound if self.solution else None
        return None if bound is None else without_noise(bound)

    @property
    def gap(self) -> float | None:
        """The share of the cost that lies above the bound."""
        if self.bound is None:
            return None
        return max(0.0, 1 - self.bound / self.cost) if self.cost else 0.0

    @property
    def optimal(self) -> bool:
        """Whether the exact method proved that no layout is cheaper."""
        return self.solution is not None and self.solution.is_optimal

    @property
    def site_problem(self) -> Problem:
        return self.inputs.problem

    @cached_property
    def site_violations(self) -> list[Violation]:
        return find_violations(self.site_problem, self.layout)

    @cached_property
    def site_mains(self) -> list[Main]:
        return built_mains(self.site_problem, self.layout)

    def _ends(self, line: Segment) -> Segment:
        return self.site_problem.frame.to_outer(line[0]), self.site_problem.frame.to_outer(line[1])

    def _routed_cost(self, layout: Layout | None, routing: Routing | None) -> float | None:
        if layout is None or routing is None:
            return None
        return without_noise(routed_cost(self.site_problem, layout, routing).total)


def rack_name(load: RackLoad) -> str:
    """A drawn rack has none, so it goes by its ends."""
    return load.rack or "from {} to {}".format(*map(_position, load.centre_line))


def _overfull(load: RackLoad, pitch: float) -> str:
    return (
        f"the rack {rack_name(load)} carries {load.lines} lines at {_position(load.busiest)}, but its "
        f"{load.width:g} m hold {load.capacity} at a pitch of {pitch:g} m; widen it, or plan a second tier"
    )


def _position(point: Point) -> str:
    return "({:.9g}, {:.9g})".format(*(round(each, 2) + 0.0 for each in point))


def without_noise(cost: float) -> float:
    """1073.5 for 1073.4999999999998."""
    return float(f"{cost:.12g}")
