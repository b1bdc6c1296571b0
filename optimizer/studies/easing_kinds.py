"""The kinds of rule that can be eased, and how. A new rule needs an entry in `KINDS`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from graph_model.geometry import QUARTER_TURNS, bounds
from graph_model.names import name_key
from graph_model.parts import located
from graph_model.problem import Facility, Problem, SpacingTable
from graph_model.shapes import shape
from optimizer.studies.easing import LOWER, RAISE, Easing, Item, Keys, Kind

_MOST_GROWTH = 0.25
"""All round the site, as a share of its longer side."""
_NARROWEST_RACK = 1.0


def widest_easings(problem: Problem) -> list[Easing]:
    """Each kind of rule that the problem has, eased as far as it goes."""
    return [
        Easing(kind, items, kind.furthest(problem) if kind.furthest else None)
        for kind in KINDS
        if (items := tuple(kind.items(problem)))
    ]


def _changed(entries: Iterable[tuple[Any, Any]], keys: Keys, change: Callable[[Any], Any]) -> dict[Any, Any]:
    """Without those that `change` turns into None."""
    changed = ((key, change(each) if key in keys else each) for key, each in entries)
    return {key: each for key, each in changed if each is not None}


def _of_facilities(
    name: str, applies: Callable[[Facility], object], free: dict[str, Any], sense: int = 0, **settings: Any
) -> Kind:
    """`free` has the fields of a facility that is not under it. With a `sense`, `name` is the field."""

    def items(problem: Problem) -> Iterable[Item]:
        for tag, each in problem.facilities.items():
            if applies(each):
                yield Item(
                    tag, tag, frozenset([tag]), getattr(each, name) if sense else 0.0, each.equipment_class
                )

    def ease(problem: Problem, tags: Keys, value: float | None) -> Problem:
        def eased(each: Facility) -> Facility:
            limit = min if sense == LOWER else max
            return replace(each, **(free if value is None else {name: limit(getattr(each, name), value)}))

        return replace(problem, facilities=_changed(problem.facilities.items(), tags, eased))

    return Kind(name, items, ease, sense, **settings)


def _of_groups(name: str, field: str) -> Kind:
    def items(problem: Problem) -> Iterable[Item]:
        names = {tag: getattr(each, field) for tag, each in problem.facilities.items()}
        for group in dict.fromkeys(filter(None, names.values())):
            yield Item(group, group, frozenset(tag for tag in names if names[tag] == group))

    def ease(problem: Problem, groups: Keys, _: float | None) -> Problem:
        tags = [tag for tag, each in problem.facilities.items() if getattr(each, field) in groups]
        freed = _changed(problem.facilities.items(), tags, lambda each: replace(each, **{field: None}))
        return replace(problem, facilities=freed)

    return Kind(name, items, ease)


def _of_areas(name: str, field: str) -> Kind:
    def items(problem: Problem) -> Iterable[Item]:
        return (Item(*each) for each in enumerate(located(problem, getattr(problem.site, field))))

    def ease(problem: Problem, numbers: Keys, _: float | None) -> Problem:
        kept: Any = tuple(each for n, each in enumerate(getattr(problem.site, field)) if n not in numbers)
        return replace(problem, site=replace(problem.site, **{field: kept}))

    return Kind(name, items, ease)


def _of_pairs(name: str, field: str, distances: tuple[str, ...], sense: int) -> Kind:
    limit = min if sense == LOWER else max

    def items(problem: Problem) -> Iterable[Item]:
        for number, each in enumerate(getattr(problem, field)):
            value = max(getattr(each, distance) for distance in distances)
            yield Item(number, f"{each.first} to {each.second}", frozenset((each.first, each.second)), value)

    def ease(problem: Problem, numbers: Keys, value: float | None) -> Problem:
        def eased(pair: Any) -> Any:
            if value is None:
                return None
            return replace(pair, **{each: limit(getattr(pair, each), value) for each in distances})

        pairs: Any = tuple(_changed(enumerate(getattr(problem, field)), numbers, eased).values())
        return replace(problem, **{field: pairs})

    return Kind(name, items, ease, sense)


def _table_entries(problem: Problem) -> Iterable[Item]:
    members: dict[str, set[str]] = {}
    for tag, each in problem.facilities.items():
        if each.equipment_class is not None:
            members.setdefault(name_key(each.equipment_class), set()).add(tag)
    for first, second in sorted({tuple(sorted(pair)) for pair in problem.spacing_table.distances}):
        if first in members and second in members and (value := problem.spacing_table.between(first, second)):
            tags = frozenset(members[first] | members[second])
            yield Item(frozenset((first, second)), f"{first} to {second}", tags, value)


def _ease_table(problem: Problem, pairs: Keys, value: float | None) -> Problem:
    distances = {
        pair: min(distance, value or 0.0) if frozenset(pair) in pairs else distance
        for pair, distance in problem.spacing_table.distances.items()
    }
    return replace(problem, spacing_table=SpacingTable(distances))


def _riders(problem: Problem) -> Iterable[Item]:
    for number, each in enumerate(problem.connections):
        if each.via_rack:
            yield Item(number, each.label, frozenset((each.source, each.target)))
    yield from (Item(name, name) for name, each in problem.headers.items() if each.via_rack)


def _ease_riders(problem: Problem, keys: Keys, _: float | None) -> Problem:
    lines, headers = (
        _changed(entries, keys, lambda each: replace(each, via_rack=None))
        for entries in (enumerate(problem.connections), problem.headers.items())
    )
    return replace(problem, connections=tuple(lines.values()), headers=headers)


def _with_racks(problem: Problem, names: Keys, change: Callable[[Any], Any]) -> Problem:
    return replace(problem, racks=_changed(problem.racks.items(), names, change))


def _most_growth(problem: Problem) -> float:
    left, bottom, right, top = bounds(problem.site.outline)
    return float(f"{_MOST_GROWTH * max(right - left, top - bottom):.2g}")


def _grown_site(problem: Problem, _: Keys, margin: float | None) -> Problem:
    grown = shape(problem.site.outline).buffer(margin or 0.0, join_style="mitre")
    ring = (grown if grown.geom_type == "Polygon" else grown.convex_hull).exterior
    outline = tuple((x, y) for x, y in ring.coords[-1:0:-1])
    return replace(problem, site=replace(problem.site, outline=outline))


KINDS = (
    _of_pairs("the greatest distance", "nears", ("distance",), RAISE),
    Kind("the spacing table", _table_entries, _ease_table, LOWER),
    _of_pairs("the pair spacing", "spacings", ("distance_x", "distance_y"), LOWER),
    _of_facilities("access_width", lambda each: each.access_width, {"access_width": 0.0}, LOWER),
    _of_facilities(
        "rack_distance", lambda each: each.rack_distance is not None, {"rack_distance": None}, RAISE
    ),
    _of_facilities("in_region", lambda each: each.region, {"region": None}),
    Kind(
        "the clearance",
        lambda problem: [Item(0, value=problem.clearance)] if problem.clearance else [],
        lambda problem, _, value: replace(problem, clearance=value or 0.0),
        LOWER,
    ),
    Kind(
        "the direct limit",
        lambda problem: [] if problem.direct_limit is None else [Item(0, value=problem.direct_limit)],
        lambda problem, _, value: replace(problem, direct_limit=value),
        RAISE,
    ),
    _of_groups("the row", "row"),
    _of_groups("the rigid group", "rigid_group"),
    Kind("via_rack", _riders, _ease_riders),
    _of_facilities("the access zones", lambda each: each.access_zones, {"access_zones": ()}),
    _of_facilities(
        "the limit on rotations",
        lambda each: not each.fixed and len(each.rotations) < len(QUARTER_TURNS),
        {"rotations": QUARTER_TURNS},
    ),
    _of_facilities(
        "fixed equipment",
        lambda each: each.fixed and not each.is_tie_in,
        {"fixed": False, "optional": False},
        wording="let {subject} move",
    ),
    Kind(
        "the fixed rack",
        lambda problem: [Item(name, name) for name, each in problem.racks.items() if each.fixed],
        lambda problem, names, _: _with_racks(problem, names, lambda each: replace(each, fixed=False)),
        wording="let {subject} move",
    ),
    Kind(
        "the rack's width",
        lambda problem: [
            Item(name, name, value=each.width)
            for name, each in problem.racks.items()
            if each.width > _NARROWEST_RACK
        ],
        lambda problem, names, value: _with_racks(
            problem, names, lambda each: replace(each, width=min(each.width, value or _NARROWEST_RACK))
        ),
        LOWER,
        lambda _: _NARROWEST_RACK,
    ),
    _of_areas("the keep-out", "keep_outs"),
    _of_areas("the aisle", "aisles"),
    _of_areas("the drawn rack", "racks"),
    _of_areas("the obstacle", "obstacles"),
    _of_areas("the wall", "walls"),
    Kind(
        "the size of the site",
        lambda _: [Item(0)],
        _grown_site,
        RAISE,
        _most_growth,
        "enlarge the site by about {value:g} m all round",
    ),
)
"""Those that are easiest to change on a real site come first."""
