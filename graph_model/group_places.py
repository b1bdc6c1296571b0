"""Where the members of a rigid group go when one of them moves."""

from collections.abc import Collection, Mapping

from graph_model.geometry import Placement
from graph_model.problem import Problem


def with_whole_groups(problem: Problem, places: Mapping[str, Placement]) -> dict[str, Placement]:
    """With every member of each rigid group, where the first of its members in `places` puts it."""
    whole = dict(places)
    leaders: dict[str | None, tuple[Placement, Placement]] = {}
    for tag, at in places.items():
        if (each := problem.facilities[tag]).rigid_group and each.start:
            leaders.setdefault(each.rigid_group, (each.start, at))
    for tag, each in problem.facilities.items():
        if each.rigid_group in leaders and each.start:
            drawn, at = leaders[each.rigid_group]
            whole[tag] = at.placement_to_outer(drawn.placement_to_inner(each.start))
    return whole


def with_group_mates(problem: Problem, tags: Collection[str]) -> set[str]:
    groups = {problem.facilities[tag].rigid_group for tag in tags} - {None}
    return {*tags, *(tag for tag, each in problem.facilities.items() if each.rigid_group in groups)}
