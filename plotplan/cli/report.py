"""`plotplan report`."""

from pathlib import Path
from typing import Any

import click

from optimizer.routing.settings import RouteSettings
from plotplan.cli import options
from plotplan.cli.job_command import JobCommand


@click.command(
    "report", cls=JobCommand, short_help="Document a layout: a web page, schedules or a plot plan."
)
@options.drawing_and_spec
@click.option(
    "-o",
    "--output",
    "reports",
    type=options.FILE,
    required=True,
    multiple=True,
    metavar="OUT",
    help="A .html page, .xlsx or .csv schedules, or a .pdf, .svg or .png plot plan. Repeatable.",
)
@options.json_file
@options.problem_options
@options.no_route
@options.route_options
def command(
    files: tuple[Path | None, Path],
    reports: tuple[Path, ...],
    json_path: Path | None,
    no_route: bool,
    routing: RouteSettings,
    **reading: Any,
) -> None:
    """Document the layout as it stands, with its pipes routed afresh and the structures picked as for check.

    OUT.csv is the equipment schedule; OUT-lines.csv, OUT-sizes.csv and OUT-takeoff.csv go beside it.

    Only optimize --report can show the plan before, the search, and what the other structures cost.
    """
    from plotplan.cli.assessing import assess_files
    from plotplan.cli.console import say
    from plotplan.cli.summary import conclude
    from plotplan.reports.formats import report_files
    from plotplan.reports.wording import basis

    result = assess_files(files, None if no_route else routing, None, json_path, reports, **reading)
    say(basis(result))
    conclude(result, *report_files(*reports), json_path)
