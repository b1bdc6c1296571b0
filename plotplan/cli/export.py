"""`plotplan export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

import click

from plotplan.cli import options
from plotplan.cli.console import columns, counted, say, showing_warnings
from plotplan.cli.job_command import JobCommand

if TYPE_CHECKING:
    from plotplan.inputs import Reading


@click.command(
    "export", cls=JobCommand, short_help="Write a drawing and its spec as one self-contained spec."
)
@options.files("DRAWING [SPEC]")
@options.output("OUT", "The spec to write: .json, .graphml, .gml, .xlsx or .csv.")
@options.table_options
@options.site_size
@options.rule_options
@options.drawing_options
def command(files: tuple[Path, Path | None], output: Path, **reading: "Unpack[Reading]") -> None:
    """Write the drawing's site, facilities and positions, and the spec's connections and rules, as one spec.

    OUT's extension chooses the format. A CSV file holds the connections only.
    """
    from graph_model.specs.write import write_spec
    from plotplan.cli.summary import facility_count, row_count
    from plotplan.inputs import read_inputs, table_files
    from plotplan.outputs import check_outputs

    drawing, spec = files
    check_outputs(drawing_in=drawing, others_in=[spec, *table_files(reading)], others_out=[output])
    with showing_warnings() as diagnostics:
        inputs = read_inputs(drawing, spec, diagnostics, as_drawn=True, **reading)
        write_spec(inputs.problem, output, diagnostics)
    connections = counted(len(inputs.problem.lines), "connection")
    say(f"{output} is written, for {facility_count(inputs.problem)} and {connections}.")
    say(*columns(list(row_count(inputs))))
