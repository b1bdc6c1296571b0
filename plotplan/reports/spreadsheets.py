"""The schedules as an Excel workbook, or as CSV files."""

from collections.abc import Sequence
from pathlib import Path

from graph_model.files import replacing
from graph_model.specs.formats.delimited import write_rows
from graph_model.specs.formats.sheets import write_sheets
from plotplan.reports import tables, wording
from plotplan.scored_layout import ScoredLayout

_SCHEDULES = {
    "Equipment": tables.equipment_schedule,
    "Lines": tables.line_list,
    "Pipe by size": tables.pipes_by_size,
}


def write_csv_files(result: ScoredLayout, paths: Sequence[Path]) -> None:
    """One schedule to each path."""
    for schedule, path in zip((*_SCHEDULES.values(), tables.take_off), paths, strict=True):
        with replacing(path) as draft:
            write_rows(schedule(result).grid, draft)


def write_workbook(result: ScoredLayout, path: Path) -> None:
    sheets = {name: schedule(result).grid for name, schedule in _SCHEDULES.items()}
    if len((take_off := tables.take_off(result)).rows) > 1:
        sheets["Take-off"] = take_off.grid
    for name, table in ("Structures", tables.structure_table(result)), ("Rules", tables.broken_rules(result)):
        if table.rows:
            sheets[name] = table.grid
    if result.warnings:
        sheets["Warnings"] = [("Warning",), *((wording.plain(each),) for each in result.warnings)]
    write_sheets(sheets | {"Summary": _summary(result)}, path)


def _summary(result: ScoredLayout) -> list[Sequence[tables.Cell]]:
    rows: list[Sequence[tables.Cell]] = [
        ("Item", "Value"),
        ("Plant", wording.title(result)),
        ("Cost", result.cost),
        *((f"  {key}", round(part, 6)) for key, part in result.cost_parts.parts.items()),
        ("Routed cost", result.routed_cost),
        ("Cost of the input layout", result.input_cost),
        ("Rules", wording.verdict(result)),
        ("Basis", wording.basis(result)),
        ("Positions", "Centres of footprints, in metres in the drawing's axes."),
    ]
    if result.warnings:
        rows.append(("Warnings", f"{len(result.warnings)}, on the sheet Warnings"))
    if result.structures:
        rows.append(("Structures", wording.comparison(result)))
    sources = dict.fromkeys(each.found_by for each in result.study.structure_costs)
    return rows + [(f"  {source}", wording.SOURCES[source]) for source in sources]
