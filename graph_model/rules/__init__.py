"""The plain check, which judges every layout. Each rule has a module here, and a place in `RULES`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from graph_model.geometry import Placement
from graph_model.layout import Layout
from graph_model.problem import Problem
from graph_model.rules import (
    access_zones,
    aisles,
    clearance,
    fixed,
    headers,
    keep_outs,
    maintenance_access,
    near,
    needed,
    obstacles,
    overlap,
    placed_racks,
    rack_distance,
    racks,
    regions,
    riding,
    rigid_groups,
    rotations,
    rows,
    site,
    spacing_table,
    spacings,
    tees,
    tie_ins,
)
from graph_model.rules.arrangement import Arrangement
from graph_model.rules.pairs import PAIR_FAULTS, largest_of_each_pair
from graph_model.rules.rule import Violation as Violation

PLOT_PLAN_RULES = (
    near.RULE,
    regions.RULE,
    rows.RULE,
    rigid_groups.RULE,
    placed_racks.RULE,
    rack_distance.RULE,
    riding.RULE,
    headers.RULE,
    maintenance_access.RULE,
)
"""Those that tie a facility to a rack, a road or others, rather than only keep it apart."""

RULES = (
    needed.RULE,
    site.RULE,
    keep_outs.RULE,
    aisles.RULE,
    racks.RULE,
    obstacles.RULE,
    fixed.RULE,
    tie_ins.RULE,
    tees.RULE,
    access_zones.RULE,
    rotations.RULE,
    overlap.RULE,
    clearance.RULE,
    spacings.RULE,
    spacing_table.RULE,
    *PLOT_PLAN_RULES,
)


def has_plot_plan_rules(problem: Problem) -> bool:
    return any(rule.subjects(problem) for rule in PLOT_PLAN_RULES)


def find_violations(problem: Problem, layout: Layout) -> list[Violation]:
    """Every rule that the layout breaks."""
    return _violations(Arrangement(problem, layout, is_whole=True))


def violations_among(problem: Problem, placements: Mapping[str, Placement]) -> list[Violation]:
    """The rules that these facilities break where they stand, whatever else is needed."""
    return _violations(Arrangement(problem, Layout(placements), is_whole=False))


def is_among_fixed(problem: Problem, violation: Violation) -> bool:
    """Whether only fixed facilities are involved, so that no layout can mend it."""
    if violation.is_mendable or violation.rule in ("missing", "fixed") or not violation.tags:
        return False
    return all(problem.facilities[tag].fixed for tag in violation.tags)


def unmendable_violations(problem: Problem) -> list[Violation]:
    """The rules that fixed facilities break among themselves, and so in every layout."""
    held = {tag: each for tag, each in problem.facilities.items() if each.fixed}
    lines = (each for each in problem.connections if each.cluster is None)
    among_fixed = tuple(each for each in lines if each.source in held and each.target in held)
    part = replace(problem, facilities=held, connections=among_fixed, branches=())
    lying = {name: rack.start for name, rack in problem.racks.items() if rack.fixed and rack.start}
    layout = Layout({tag: each.start for tag, each in held.items() if each.start}, racks=lying)
    return [each for each in find_violations(part, layout) if is_among_fixed(part, each)]


def mendable_violations(problem: Problem, layout: Layout) -> list[Violation]:
    return [each for each in find_violations(problem, layout) if not is_among_fixed(problem, each)]


def is_acceptable(problem: Problem, layout: Layout) -> bool:
    """Whether it keeps every rule that a layout can keep."""
    return not mendable_violations(problem, layout)


def _violations(arrangement: Arrangement) -> list[Violation]:
    found = largest_of_each_pair(each for rule in RULES for each in rule.check(arrangement))
    return sorted(found, key=partial(_place_in_list, arrangement))


def _place_in_list(arrangement: Arrangement, violation: Violation) -> tuple[int, ...]:
    """What is missing, how each facility stands, where it stands, pairs that are too close, and the rest."""
    numbers = sorted(arrangement.by_tag[tag].number for tag in violation.tags if tag in arrangement.by_tag)
    if violation.rule == "missing":
        return (0,)
    if len(numbers) == 1:
        return 1 if violation.rule in ("fixed", "rotation") else 2, *numbers
    return (3, *numbers) if violation.rule in PAIR_FAULTS else (4,)
