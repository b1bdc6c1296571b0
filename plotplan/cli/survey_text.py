"""The survey of a drawing, as `inspect` prints it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from dxf_bridge.inventory import Contents, Use
from dxf_bridge.survey import BlockSummary, FacilitySummary, OutlineSummary, Survey
from graph_model.names import listing
from plotplan.cli.console import capped, columns, counted, number

Row = Sequence[str]
_MOST_ROWS, _MOST_LAYERS = 60, 8


def survey_lines(survey: Survey) -> Iterator[str]:
    yield from columns(list(_overview(survey)))
    yield from _table(
        "Facilities",
        ("tag", "block", "size (m)", "centre (m)", "rotation", "ports", "rules"),
        [_facility(each) for each in survey.facilities],
    )
    yield from _table(
        "Tie-ins", ("tag", "at (m)"), [(tag, _point(*place)) for tag, place in survey.tie_ins.items()]
    )
    yield from _table(
        "Regions",
        ("name", "size (m)", "area (m2)"),
        [(name, _size(each.width, each.depth), number(each.area)) for name, each in survey.regions.items()],
    )
    yield from _table(
        "Placed racks",
        ("name", "from (m)", "to (m)", "width (m)"),
        [
            (
                each.name or "-",
                *(_point(*end) for end in each.centre_line),
                number(each.width) if each.width else "-",
            )
            for each in survey.placed_racks
        ],
    )
    yield from _table(
        "What each visible thing is taken for",
        ("use", "layer", "entities", "tags"),
        _inventory(survey.contents),
    )
    yield from _table(
        "Other blocks, which could be equipment (annotate --block or --layer)",
        ("block", "count", "size (m)", "layers", "attributes", "remark"),
        _at_most([_block(each) for each in survey.candidate_blocks], "blocks"),
    )
    yield from _table(
        "Outlines that could be the site (annotate --site-handle or --site-layer)",
        ("handle", "layer", "size (m)", "area (m2)"),
        [_outline(each) for each in survey.candidate_outlines],
    )
    if survey.faults:
        yield from ("", "Faults", *capped(survey.faults, "  "))
    yield from ("", f"Next: {survey.next_step}")


def _overview(survey: Survey) -> Iterator[Row]:
    form = f"{'binary' if survey.binary else 'ASCII'} DXF {survey.version}, {survey.encoding}"
    yield "Drawing", f"{survey.file} ({form}, {counted(survey.entities, 'entity', 'entities')})"
    yield "Units", survey.units + ("" if survey.units_stated else " (not stated in the drawing)")
    site = survey.site
    yield "Site", f"{_size(site.width, site.depth)} m, area {number(site.area)} m2" if site else "none"
    areas = {"keep-out": survey.keep_outs, "aisle": survey.aisles, "pipe rack": survey.racks}
    areas["obstacle"] = survey.obstacles
    if any(areas.values()):
        yield "Areas", ", ".join(counted(len(each), kind) for kind, each in areas.items() if each)
    if survey.walls:
        yield "Walls", counted(survey.walls, "line")
    yield "Facilities", str(len(survey.facilities) or "none")


def _table(title: str, headings: Row, rows: Sequence[Row]) -> Iterator[str]:
    if rows:
        yield from ("", title, *(f"  {line}" for line in columns([headings, *rows])))


def _at_most(rows: list[Row], noun: str) -> list[Row]:
    if len(rows) <= _MOST_ROWS:
        return rows
    rest = f"and {len(rows) - _MOST_ROWS} more {noun}; --json lists all"
    return [*rows[:_MOST_ROWS], (rest, *[""] * (len(rows[0]) - 1))]


def _inventory(contents: Sequence[Contents]) -> list[Row]:
    """A row for each layer of a use; those with the least on them share one."""
    rows: list[Row] = []
    for use, same in groupby(contents, lambda each: each.use):
        layers = sorted(same, key=lambda each: -each.count)
        most = 0 if use == Use.OFF_SITE else _MOST_LAYERS
        for group in (*([each] for each in layers[:most]), *filter(None, [layers[most:]])):
            types: Counter[str] = sum((Counter(each.types) for each in group), Counter())
            kinds = [
                f"{count} {'block' if kind == 'INSERT' else kind}" for kind, count in types.most_common()
            ]
            tags = list(dict.fromkeys(tag for each in group for tag in each.tags))
            rows.append(
                (use, listing([each.layer for each in group], 2), listing(kinds, 3), listing(tags, 3))
            )
    return rows


def _facility(facility: FacilitySummary) -> Row:
    rules = ["fixed"] if facility.fixed else []
    rules += [counted(facility.access_zones, "access zone")] if facility.access_zones else []
    return (
        facility.tag,
        facility.block,
        _size(facility.width, facility.depth),
        _point(facility.x, facility.y),
        number(facility.rotation),
        ", ".join(facility.ports) or "-",
        ", ".join(rules),
    )


def _block(block: BlockSummary) -> Row:
    size = "-" if block.width is None or block.depth is None else _size(block.width, block.depth)
    ports = f"ports {listing(block.ports)}" if block.ports else ""
    remark = f"unusable: it {block.unusable}" if block.unusable else ports
    return block.name, str(block.count), size, listing(block.layers, 3), listing(block.attributes, 4), remark


def _outline(outline: OutlineSummary) -> Row:
    return (
        outline.handle or "-",
        outline.layer or "",
        _size(outline.width, outline.depth),
        number(outline.area),
    )


def _size(width: float, depth: float) -> str:
    return f"{number(width)} x {number(depth)}"


def _point(x: float, y: float) -> str:
    return f"{round(x, 3) + 0.0:.12g}, {round(y, 3) + 0.0:.12g}"
