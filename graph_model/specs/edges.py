"""What an edge's attributes, or a row of a line list, mean."""

import difflib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from graph_model.errors import Diagnostics, SkippedRow
from graph_model.names import name_key
from graph_model.problem import Connection, Near, Spacing
from graph_model.specs.costs import listed_costs, priced_costs
from graph_model.specs.fields import Fields
from graph_model.specs.matching import as_meant
from graph_model.specs.prices import PriceList
from graph_model.specs.service_nodes import read_via_rack
from graph_model.specs.spec import Edge
from graph_model.specs.values import BadValueError, parse_text

_ENDS = ("source", "target")
_DISTANCES = ("distance", "distance_x", "distance_y")
_OF_A_PIPE = ("cost", "source_port", "target_port", "name")
_IDENTITY = (*_ENDS, "source_port", "target_port", "cluster", "structure", "kind")


def read_edges(
    records: Iterable[Fields],
    source: str,
    prices: PriceList | Literal["diameter"] | None,
    diagnostics: Diagnostics,
    *,
    as_listed: bool,
    skip_unknown: bool,
) -> list[Edge]:
    """`as_listed` is for a table made by hand, in which a line may be listed twice by mistake."""
    rows = [fields for fields in records if _has_ends(fields, skip_unknown, diagnostics)]
    if as_listed:
        rows = list(_without_repeats(rows, diagnostics))
    for fields in rows:
        fields.place += f" ({fields.text('source')} to {fields.text('target')})"
    lines = [fields for fields in rows if not _is_spacing(fields) and not _is_near(fields)]
    if prices is None:
        costs = listed_costs(lines, source, diagnostics)
    else:
        costs = priced_costs(lines, prices, source, diagnostics, lenient=skip_unknown)
    cost_of = dict(zip(lines, costs, strict=True))
    return [
        _pipe(fields, cost_of[fields])
        if fields in cost_of
        else (_near if _is_near(fields) else _spacing)(fields)
        for fields in rows
    ]


def _has_ends(fields: Fields, skip_unknown: bool, diagnostics: Diagnostics) -> bool:
    missing = [end for end in _ENDS if not _is_text(fields.raw(end))]
    if not missing:
        return True
    reason = f"has no {' and no '.join(missing)}"
    if skip_unknown:
        diagnostics.skipped.append(SkippedRow(fields.row, reason, fields.place))
        fields.warn_each("rows with a blank end are left out")
    elif [end for end in missing if not fields.read(end, parse_text, if_bad="unreadable")]:
        cause = "rows have a blank end; fill it in, or leave them out with --skip-unknown"
        diagnostics.fault_each(fields.source, cause, f"{fields.short_place}: {reason}")
    return False


def _is_text(value: object) -> bool:
    try:
        return bool(parse_text(value))
    except BadValueError:
        return False


def _without_repeats(rows: Sequence[Fields], diagnostics: Diagnostics) -> Iterator[Fields]:
    """One number may run between several pairs of ends, and lines with no number may run side by side."""
    seen: dict[tuple[str, ...], dict[tuple[str, ...], Fields]] = {}
    numbers = [_key(fields, "name") for fields in rows]
    counts = Counter(numbers)
    for fields, number in zip(rows, numbers, strict=True):
        if counts[number] > 1 and fields.has("name"):
            alike = seen.setdefault(_key(fields, "name", *_IDENTITY), {})
            first = alike.setdefault(_key(fields, "cost", "size", *_DISTANCES), fields)
            if first is not fields:
                diagnostics.skipped.append(
                    SkippedRow(fields.row, f"repeats {first.short_place}", fields.place)
                )
                fields.warn_each(
                    "a row that repeats a line is left out", f"{fields.text('name')}, as {first.short_place}"
                )
                continue
            if len(alike) > 1:
                other = next(iter(alike.values())).short_place
                remark = "a line is listed again with another cost or size, and both rows count"
                fields.warn_each(remark, f"{fields.text('name')}, as {other}")
        yield fields


def _key(fields: Fields, *names: str) -> tuple[str, ...]:
    return tuple(name_key(as_meant(str(fields.raw(name)))) for name in names)


def _is_spacing(fields: Fields) -> bool:
    if kind := name_key(str(fields.raw("kind") or "")):
        return kind == "spacing"
    if not fields.has_heading("separation") and not fields.is_chosen("distance"):
        return False
    is_meant = fields.is_chosen("distance") or fields.is_chosen("separation")
    marks = ("cost", "size", "source_port", "target_port", *(() if is_meant else ("name",)))
    if any(map(fields.has_heading, marks)):  # a table of both pipes and distances
        return fields.has("separation", "distance") and not fields.has(*marks)
    return True


def _is_near(fields: Fields) -> bool:
    """On an edge with a cost or a port, the kind is the user's own word for a pipe."""
    if name_key(str(fields.raw("kind"))) != "near" or any(map(fields.says, ("source_port", "target_port"))):
        return False
    return not fields.says("cost") or not fields.reporting_to(Diagnostics()).cost("cost")


def _pipe(fields: Fields, cost: float) -> Edge:
    kind = name_key(str(fields.raw("kind") or ""))
    if kind and difflib.get_close_matches(kind, ["spacing"], cutoff=0.7):
        fields.fault(f"kind '{kind}' is not known; did you mean 'spacing'?")
    elif kind == "near" and fields.has(*_DISTANCES):
        fields.warn_each("an edge with a cost or a port is a pipe; for a greatest distance, add one without")
    elif fields.has(*_DISTANCES, "separation") and fields.has(*_OF_A_PIPE, "size", "separation"):
        fields.warn_each("a distance on a pipe is no rule; a least distance needs kind 'spacing'")
    elif fields.has(*_DISTANCES) and kind:
        fields.fault(
            f"kind '{kind}' is not known; a distance needs 'spacing' for the least, or 'near' for the most"
        )
    elif fields.has(*_DISTANCES):
        fields.fault(
            "has a distance but no kind; give kind 'spacing' for a least distance, or a cost for a pipe "
            "(for a whole table of least distances, --column separation=HEADING)"
        )
    _check_structure(fields)
    connection = Connection(
        source=fields.text("source") or "",
        target=fields.text("target") or "",
        cost=cost,
        source_port=fields.text("source_port"),
        target_port=fields.text("target_port"),
        cluster=fields.text("cluster"),
        structure=fields.text("structure"),
        name=fields.text("name"),
        attributes=fields.own_attributes(unused=("kind", *_DISTANCES)),
        via_rack=read_via_rack(fields),
    )
    return Edge(fields.place, connection, fields.cost("structure_cost"), fields.row)


def _check_structure(fields: Fields) -> None:
    if fields.has("cluster") and not fields.has("structure"):
        fields.fault("has a cluster but no structure")
    elif fields.has("structure") and not fields.has("cluster"):
        fields.fault(
            "has a structure but no cluster; if the column means something else, add --column structure="
        )
    elif not fields.has("structure") and fields.cost("structure_cost"):
        fields.fault("has a structure_cost but no cluster and structure")


def _near(fields: Fields) -> Edge:
    if (distance := fields.length("distance")) is None:
        fields.fault("a near edge needs a distance: the most that the two may be apart")
    elif fields.has("distance_x", "distance_y"):
        fields.warn_each(
            "a near edge has one distance, edge to edge, so distance_x and distance_y are not used"
        )
    _check_structure(fields)
    first, second = (fields.text(end) or "" for end in _ENDS)
    near = Near(first, second, distance or 0.0, fields.text("cluster"), fields.text("structure"))
    return Edge(fields.place, near, fields.cost("structure_cost"), fields.row)


def _spacing(fields: Fields) -> Edge:
    both, along_x, along_y = map(fields.length, _DISTANCES)
    if both is None and along_x is None and along_y is None:
        both = fields.length("separation")
    if both is None and (along_x is None or along_y is None):
        fields.fault("a spacing needs distance, or both distance_x and distance_y")
    if fields.has("cluster", "structure"):
        fields.fault("a spacing holds whenever both facilities are present; it cannot belong to a structure")
    if fields.cost("cost"):
        fields.warn_each("a spacing is no pipe, so its cost is not used; list the pipe separately")
    first, second = (fields.text(end) or "" for end in _ENDS)
    spacing = Spacing(first, second, max(both or 0.0, along_x or 0.0), max(both or 0.0, along_y or 0.0))
    return Edge(fields.place, spacing, row=fields.row)
