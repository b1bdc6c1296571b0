"""The schedules of a result, as rows of plain values."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from graph_model.costs.moves import move_charges
from graph_model.problem import Facility
from plotplan.reports.lines import Line, measured_lines
from plotplan.reports.wording import plain
from plotplan.scored_layout import ScoredLayout, rack_name

Cell = str | float | None
_DECIMALS = 4
_ITEMS = {"line": "Lines", "main": "Main", "branch": "Branches"}


@dataclass(frozen=True)
class ReportTable:
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @property
    def grid(self) -> list[Sequence[Cell]]:
        return [self.headings, *self.rows]

    def only(self, *headings: str) -> "ReportTable":
        columns = [self.headings.index(each) for each in headings]
        return ReportTable(headings, [[row[column] for column in columns] for row in self.rows])


def equipment_schedule(result: ScoredLayout) -> ReportTable:
    headings = ["Tag", "X (m)", "Y (m)", "Rotation (deg)", "Moved", "Status"]
    headings += ["Width (m)", "Depth (m)", "Class", "Move cost"]
    facilities = [each for each in result.site_problem.facilities.values() if not each.is_tee]
    moved, charges = set(result.moved), move_charges(result.site_problem, result.layout)
    rows: list[list[object]] = []
    for each in facilities:
        at = result.facilities.get(each.tag)
        position = (at.x, at.y, at.rotation) if at else (None, None, None)
        has_moved = None if at is None else "new" if each.start is None else each.tag in moved
        state = status(each) if at else "unused"
        charge = charges.get(each.tag, 0)
        rows.append(
            [each.tag, *position, has_moved, state, each.width, each.depth, each.equipment_class, charge]
        )
    return _table(headings, rows, [each.attributes for each in facilities])


def status(facility: Facility) -> str:
    if facility.is_tee:
        return "tee"
    return "tie-in" if facility.is_tie_in else "fixed" if facility.fixed else "movable"


def line_list(result: ScoredLayout) -> ReportTable:
    headings = ["Line", "From", "From port", "To", "To port", "Routed length (m)", "Bends", "Cost per metre"]
    headings += ["Routed cost", "Rectilinear length (m)", "Rectilinear cost", "Cluster", "Structure"]
    headings += ["Kind", "Header"] if result.site_problem.headers else []
    lines = measured_lines(result)
    rows: list[list[object]] = []
    for line in lines:
        each, pipe = line.connection, line.pipe
        route = (pipe.length, pipe.bends) if pipe else (None, None)
        costs = each.cost, line.routed_cost if result.routing else None
        rectilinear = line.distance, each.cost * line.distance
        role = (line.kind, line.header) if result.site_problem.headers else ()
        rows.append(
            [each.name, *line.ends, *route, *costs, *rectilinear, each.cluster, each.structure, *role]
        )
    return _table(headings, rows, [line.connection.attributes for line in lines])


def pipes_by_size(result: ScoredLayout) -> ReportTable:
    """Lengths and bends are of the routed pipes only."""
    by_size: defaultdict[str, list[Line]] = defaultdict(list)
    for line in measured_lines(result):
        by_size[line.size].append(line)
    rows: list[list[object]] = []
    for size in sorted(by_size, key=_by_number):
        lines = by_size[size]
        pipes = [line.pipe for line in lines if line.pipe]
        totals = sum(pipe.length for pipe in pipes), sum(pipe.bends for pipe in pipes)
        cost = sum(line.routed_cost for line in lines) if result.routing else None
        rows.append([size, len(lines), *totals, cost, len(lines) - len(pipes)])
    return _table(["Size", "Lines", "Routed length (m)", "Bends", "Routed cost", "Not routed"], rows)


def take_off(result: ScoredLayout) -> ReportTable:
    """Lengths are as routed, and rectilinear for what is not. Only the kinds that the layout has."""
    groups: defaultdict[tuple[str, str | None], list[Line]] = defaultdict(list)
    for line in measured_lines(result):
        groups[_ITEMS[line.kind], line.header].append(line)
    rows: list[list[object]] = []
    for group, lines in groups.items():
        totals = sum(each.length for each in lines), sum(each.routed_cost for each in lines)
        rows.append([*group, len(lines), *totals, None, None])
    if result.tees:
        rows.append(["Tees", None, len(result.tees), None, None, None, None])
    for load in result.rack_loads:
        length = math.dist(*load.centre_line)
        item, price = ("Rack", result.site_problem.racks[load.rack].cost) if load.rack else ("Drawn rack", 0)
        rows.append([item, plain(rack_name(load)), 1, length, price * length, load.lines, load.capacity])
    headings = [
        "Item",
        "Name",
        "Count",
        "Length (m)",
        "Cost",
        "Lines at the busiest section",
        "Lines that fit",
    ]
    return _table(headings, rows)


def structure_table(result: ScoredLayout) -> ReportTable:
    headings = ["Cluster", "Structure", "Chosen", "Fixed cost", "Best cost found", "Above the result"]
    found = {(each.cluster, each.structure): each for each in result.study.structure_costs}
    rows: list[list[object]] = []
    for cluster, structures in result.site_problem.clusters.items():
        chosen = result.structures[cluster]
        for structure, fixed_cost in structures.items():
            entry = found.get((cluster, structure))
            cost, base = (entry.cost, found[cluster, chosen].cost) if entry else (None, None)
            above = None if cost is None or base is None else cost - base
            source = entry.found_by if entry else None
            rows.append([cluster, structure, structure == chosen, fixed_cost, cost, above, source])
    return _table([*headings, "Found by"], rows)


def broken_rules(result: ScoredLayout) -> ReportTable:
    rows: list[list[object]] = [
        [each.rule, ", ".join(each.tags) or None, each.required, each.found, each.message]
        for each in result.violations
    ]
    rows += [["no route", None, None, None, label] for label in result.unrouted]
    return _table(["Rule", "Tags", "Required (m)", "Found (m)", "Message"], rows)


def _table(
    headings: Sequence[str], rows: Sequence[Sequence[object]], own: Sequence[Mapping[str, object]] = ()
) -> ReportTable:
    """The user's `own` data of each row follows ours, and is not rounded."""
    names = list(dict.fromkeys(name for each in own for name in each))
    taken = {heading.casefold() for heading in headings}
    added = [f"{name} (spec)" if name.casefold() in taken else name for name in map(plain, names)]
    cells = [[_cell(_rounded(value)) for value in row] for row in rows]
    for row, attributes in zip(cells, own, strict=False):
        row += [_cell(attributes.get(name)) for name in names]
    return ReportTable([*headings, *added], cells)


def _rounded(value: object) -> object:
    if not isinstance(value, float):
        return value
    rounded = round(float(value), _DECIMALS)
    return int(rounded) if rounded.is_integer() else rounded


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or isinstance(value, int):
        return value
    return float(value) if isinstance(value, float) and math.isfinite(value) else plain(value)


def _by_number(size: str) -> tuple[float, str]:
    """DN80 before DN100."""
    number = re.search(r"\d+(\.\d+)?", size)
    return float(number[0]) if number else math.inf, size
