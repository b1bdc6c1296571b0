"""The closing summary of a result."""

import math
from collections.abc import Iterator
from pathlib import Path

import click

from graph_model.costs import moves
from graph_model.names import listing
from graph_model.problem import Problem
from plotplan.cli.console import Exit, capped, columns, counted, number, say
from plotplan.inputs import Inputs
from plotplan.reports.lines import measured_lines
from plotplan.result import Result
from plotplan.scored_layout import rack_name

Row = tuple[str, str]
_MOST_NAMED = 40


def conclude(result: Result, *written: Path | None) -> None:
    """Print the summary, and end with status 1 if a rule is broken or a pipe has no route."""
    rows = [*_costs(result), *_choices(result), *_alternatives(result), *_search(result)]
    rows += [*row_count(result.inputs), *_verdict(result), *_services(result)]
    if paths := [str(path) for path in written if path]:
        rows.append(("Written", ", ".join(paths)))
    say(*columns(rows))
    if result.violations:
        cause = " by fixed facilities, which no layout can mend" if result.solution else ""
        say("", f"Rules broken{cause}:", *(f"  {each.rule}: {each.message}" for each in result.violations))
    if result.unrouted:
        say("", "Pipes with no route:", *capped(result.unrouted, "  "))
    if not result.is_valid:
        raise click.exceptions.Exit(Exit.NOT_VALID)


def facility_count(problem: Problem) -> str:
    return counted(sum(not each.is_tee for each in problem.facilities.values()), "facility", "facilities")


def row_count(inputs: Inputs) -> Iterator[Row]:
    if skipped := len(inputs.skipped):
        yield "Rows", f"{inputs.rows_used + skipped:,} read, {inputs.rows_used:,} used, {skipped:,} skipped"


def _costs(result: Result) -> Iterator[Row]:
    parts = result.cost_parts.parts
    shown = (key for key, part in parts.items() if part or key in ("connections", "structures"))
    split = ", ".join(f"{key} {number(parts[key])}" for key in shown)
    is_mixed = any(part for key, part in parts.items() if key != "connections")
    yield "Cost", number(result.cost) + (f"  ({split})" if is_mixed else "")
    if result.routed_cost is not None:
        remark = "  (pipes with no route count at their rectilinear length)" if result.unrouted else ""
        yield "Routed cost", number(result.routed_cost) + remark
    if result.input_routed_cost is not None and result.routed_cost is not None:
        yield "Saving", _saving(result.input_routed_cost, result.routed_cost, "routed cost")
    elif result.input_cost is not None:
        yield "Saving", _saving(result.input_cost, result.cost, "cost")
    if result.optimal:
        yield "Bound", "proved optimal"
    elif result.bound is not None:
        yield "Bound", f"{number(result.bound)}  (gap {result.gap:.2%})"


def _saving(before: float, after: float, measure: str) -> str:
    saved = f"{number(before - after)} ({1 - after / before:.1%})" if after < before else "none"
    return f"{saved} on the input layout's {measure} of {number(before)}"


def _choices(result: Result) -> Iterator[Row]:
    problem = result.site_problem
    if result.structures:
        yield "Structures", ", ".join(f"{cluster}={name}" for cluster, name in result.structures.items())
    guessed = [cluster for cluster, structures in problem.clusters.items() if len(structures) > 1]
    if guessed and result.solution is None:
        yield "", f"picked for {listing(guessed)}: the cheapest whose facilities are on the site"
        yield "", "(--structure CLUSTER=NAME says otherwise)"
    if result.unused:
        yield "Unused", listing(result.unused, _MOST_NAMED)
    if result.solution and moves.COST.subjects(problem):
        charged = moves.move_charges(problem, result.layout)
        detail = f" for {listing(charged, _MOST_NAMED)}" if charged else ""
        yield "Move costs", number(result.cost_parts.moves) + detail


def _alternatives(result: Result) -> Iterator[Row]:
    measure = "routed cost" if result.study.is_routed else "cost"
    rivals = [each for each in result.structure_costs if result.structures[each.cluster] != each.structure]
    outcomes = [
        f"{each.cluster}={each.structure}: "
        + (each.found_by if each.cost is None else f"best {measure} found {number(each.cost)}")
        for each in rivals
    ]
    for place, outcome in enumerate(capped(outcomes)):
        yield "" if place else "Not chosen", outcome
    for place, other in enumerate(result.alternatives, start=2):
        changes = [
            f"{each}={name}" for each, name in other.structures.items() if name != result.structures[each]
        ]
        lacking = f"; {len(other.unrouted)} with no route" if other.unrouted else ""
        lacking += f"; drawn things lie under {listing(other.covered, 3)}" if other.covered else ""
        yield f"Layout {place}", f"cost {number(other.cost)}, {', '.join(changes) or 'rearranged'}{lacking}"


def _search(result: Result) -> Iterator[Row]:
    if solution := result.solution:
        remark = "; stopped early, so this is the best so far" if solution.interrupted else ""
        yield "Search", f"{solution.search_seconds:.1f} s, seed {solution.seed}{remark}"


def _verdict(result: Result) -> Iterator[Row]:
    yield "Rules", f"{len(result.violations)} broken" if result.violations else "all kept"
    if forgotten := result.inputs.forgotten:
        yield "", f"but without {', '.join(forgotten)}, which the drawing was laid out with"
    if result.covered:
        yield "Covered", f"drawn things now lie under {listing(result.covered)}; see the warning"
    if result.routing:
        pipes = [line.pipe for line in measured_lines(result) if line.pipe]
        length = sum(pipe.length for pipe in pipes)
        lacking = f"; {len(result.unrouted)} with no route" if result.unrouted else ""
        yield "Pipes", f"{counted(len(pipes), 'pipe')}, {length:.1f} m in all{lacking}"


def _services(result: Result) -> Iterator[Row]:
    if mains := result.site_mains:
        branches = counted(sum(len(each.branches) for each in mains), "branch", "branches")
        yield "Headers", f"{listing(result.headers)}, with {branches}"
    if result.tees:
        yield "Tees", f"{len(result.tees):,}"
    for place, load in enumerate(result.rack_loads):
        lines = counted(load.lines, "line") + ("" if load.fits else f", of which {load.capacity} fit")
        length = math.dist(*load.centre_line)
        yield "" if place else "Racks", f"{rack_name(load)}: {length:.1f} m; at its busiest section, {lines}"
    if unbuilt := [name for name in result.site_problem.racks if name not in result.racks]:
        yield "Not built", listing(unbuilt)
    if ways := result.access_ways:
        yield "Access", f"a way in to {counted(len(ways), 'facility', 'facilities')}"
