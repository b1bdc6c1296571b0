"""The routed objective's judge. The kernels steer by an estimate; the router has the last word."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from graph_model.costs import routed_cost
from graph_model.layout import Layout, Routing
from graph_model.problem import Problem
from optimizer.kernels.compiled import Integers, Records
from optimizer.routing.router import route_pipes
from optimizer.routing.settings import RouteSettings
from optimizer.search import tuning
from optimizer.search.budget import Budget
from optimizer.search.operators.workbench import Snapshot


@dataclass(frozen=True)
class RoutedJudge:
    problem: Problem
    decode: Callable[[Records, Integers], Layout]
    settings: RouteSettings
    budget: Budget

    def __call__(self, snapshot: Snapshot) -> Snapshot:
        """The estimate of a layout that breaks a rule is mostly the price of that, and stands."""
        return replace(snapshot, cost=self.route(snapshot)[0]) if snapshot.keeps_rules else snapshot

    def route(self, snapshot: Snapshot) -> tuple[float, Routing]:
        """The cost of a layout's pipes, and the pipes. Each one with no route adds that cost again."""
        began = self.budget.monitor.seconds
        layout = self.decode(snapshot.spots, snapshot.chosen)
        with self.budget.recorder.timing("route"):
            routing = route_pipes(self.problem, layout, self.settings)
        # One routing may begin just before the end, and another judges the finished layout.
        self.budget.reserve = 2 * (self.budget.monitor.seconds - began)
        self.budget.moves += tuning.ROUTING_MOVES_EACH * len(routing.all_pipes)
        return routed_cost(self.problem, layout, routing).total * (1 + len(routing.unrouted)), routing
