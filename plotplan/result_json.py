"""A result as plain data. Users' scripts read it, so keys may be added but never changed."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from dxf_bridge.units import DIGITS, tidy
from graph_model.geometry import Placement, Point, line_length
from graph_model.layout import Pipe
from graph_model.mains import Main
from graph_model.problem import Connection
from graph_model.rack_loads import RackLoad
from graph_model.rules import Violation
from optimizer.studies.study import StructureCost
from plotplan.scored_layout import ScoredLayout, without_noise

FORMAT = 1
Record = dict[str, Any]


def describe_result(result: ScoredLayout) -> Record:
    solution, routing, frame = result.solution, result.routing, result.site_problem.frame
    return {
        "format": FORMAT,
        "cost": result.cost,
        "routed_cost": result.routed_cost,
        "cost_parts": {name: without_noise(part) for name, part in result.cost_parts.parts.items()},
        "input_cost": result.input_cost,
        "input_routed_cost": result.input_routed_cost,
        "structures": result.structures,
        "facilities": {tag: _placement(placement) for tag, placement in result.facilities.items()},
        "unused": result.unused,
        "moved": result.moved,
        "covered": {tag: [asdict(each) for each in things] for tag, things in result.covered.items()},
        "violations": [_violation(each) for each in result.violations],
        "pipes": [_pipe(pipe, frame) for pipe in routing.pipes] if routing else [],
        "racks": {
            name: {"points": _points(each.points), "width": each.width} for name, each in result.racks.items()
        },
        "rack_loads": [_rack_load(each) for each in result.rack_loads],
        "headers": {main.header.name: _header(main, result) for main in result.site_mains},
        "tees": _points(result.tees),
        "access_ways": [asdict(each) | {"points": _points(each.points)} for each in result.access_ways],
        "unrouted": [_connection(each) for each in routing.unrouted] if routing else [],
        "warnings": result.warnings,
        "skipped": [asdict(each) for each in result.skipped],
        "seed": solution.seed if solution else None,
        "search_seconds": round(solution.search_seconds, 3) if solution else 0.0,
        "iterations": solution.iterations if solution else 0,
        "interrupted": result.interrupted,
        "bound": result.bound,
        "gap": result.gap,
        "optimal": result.optimal,
        "structure_costs": [_structure_cost(each) for each in result.structure_costs],
        "alternatives": [describe_result(each) for each in result.alternatives],
    }


def _structure_cost(entry: StructureCost) -> Record:
    return asdict(entry) | {"cost": None if entry.cost is None else without_noise(entry.cost)}


def _placement(placement: Placement) -> Record:
    x, y = tidy((placement.x, placement.y))
    rotation = round(float(placement.rotation), DIGITS)
    return {"x": x, "y": y, "rotation": int(rotation) if rotation.is_integer() else rotation}


def _violation(violation: Violation) -> Record:
    return {
        "rule": violation.rule,
        "tags": list(violation.tags),
        "required": violation.required,
        "found": None if violation.found is None else round(violation.found, DIGITS),
        "at": list(tidy(violation.at)),
        "message": violation.message,
    }


def _connection(connection: Connection) -> Record:
    return {
        "name": connection.name,
        "source": connection.source,
        "source_port": connection.source_port,
        "target": connection.target,
        "target_port": connection.target_port,
        "cost": connection.cost,
    }


def _pipe(pipe: Pipe, frame: Placement) -> Record:
    return _connection(pipe.connection) | {
        "length": round(float(pipe.length), DIGITS),
        "bends": pipe.bends,
        "points": _points(frame.outline_to_outer(pipe.points)),
    }


def _header(main: Main, result: ScoredLayout) -> Record:
    trees = result.routing.headers if result.routing else ()
    tree = next((each for each in trees if each.header.name == main.header.name), None)
    return {
        "cost": main.header.cost,
        "rack": main.rack,
        "length": round(float(line_length(tree.main) if tree else main.length), DIGITS),
        "points": _points(result.headers[main.header.name]),
        "branches": [_pipe(each, result.site_problem.frame) for each in tree.branches] if tree else [],
    }


def _rack_load(load: RackLoad) -> Record:
    return {
        "rack": load.rack,
        "points": _points(load.centre_line),
        "width": round(float(load.width), DIGITS),
        "length": round(math.dist(*load.centre_line), DIGITS),
        "lines": load.lines,
        "busiest": list(tidy(load.busiest)),
        "capacity": load.capacity,
    }


def _points(points: Iterable[Point]) -> list[list[float]]:
    return [list(tidy(point)) for point in points]
