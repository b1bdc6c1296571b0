"""The lines of a result, measured: its connections, and the mains and branches of its headers."""

from dataclasses import dataclass
from typing import Literal

from graph_model.costs.connections import connection_length
from graph_model.geometry import Outline
from graph_model.layout import Pipe, connection_ends
from graph_model.pipework import main_connection, main_pipe
from graph_model.problem import Connection
from graph_model.rides import ride_of
from graph_model.specs.vocabulary import heading_key
from plotplan.reports.wording import plain
from plotplan.scored_layout import ScoredLayout

_SIZE_HEADINGS = ("size", "linesize", "pipesize", "nominalsize", "dn", "nps", "nb", "diameter", "dia", "bore")


@dataclass(frozen=True)
class Line:
    connection: Connection
    distance: float
    """Rectilinear, as `cost` counts it."""
    pipe: Pipe | None
    link: Outline
    """What is drawn for it if it has no pipe."""
    kind: Literal["line", "main", "branch"] = "line"
    header: str | None = None

    @property
    def name(self) -> str:
        return plain(self.connection.name or f"{self.connection.source} to {self.connection.target}")

    @property
    def ends(self) -> tuple[str | None, str | None, str | None, str | None]:
        """The source and its port, and the target and its port. A main has none."""
        each = self.connection
        if self.kind == "main":
            return None, None, None, None
        return each.source, each.source_port, each.target, each.target_port

    @property
    def length(self) -> float:
        """One with no route counts at its rectilinear length."""
        return self.pipe.length if self.pipe else self.distance

    @property
    def routed_cost(self) -> float:
        return self.connection.cost * self.length

    @property
    def size(self) -> str:
        own = {heading_key(str(name)): value for name, value in self.connection.attributes.items()}
        size = next((own[name] for name in _SIZE_HEADINGS if own.get(name) not in (None, "")), "not given")
        return f"{size:g}" if isinstance(size, float) else plain(size)


def measured_lines(result: ScoredLayout) -> list[Line]:
    """The connections in the order of the spec, then each main with its branches."""
    problem, layout, routing = result.site_problem, result.layout, result.routing
    pipes = {id(pipe.connection): pipe for pipe in routing.all_pipes} if routing else {}
    mains = {tree.header.name: main_pipe(tree) for tree in routing.headers} if routing else {}
    lines = []
    for each in problem.active_connections(layout.structures):
        ride, (source, target) = ride_of(problem, layout, each), connection_ends(problem, layout, each)
        link = source, *(ride.along if ride else ()), target
        lines.append(Line(each, connection_length(problem, layout, each), pipes.get(id(each)), link))
    for main in result.site_mains:
        name = main.header.name
        lines.append(
            Line(main_connection(main.header), main.length, mains.get(name), main.line, "main", name)
        )
        lines += [
            Line(
                each.connection,
                each.length,
                pipes.get(id(each.connection)),
                (each.tap, each.port),
                "branch",
                name,
            )
            for each in main.branches
        ]
    return lines
