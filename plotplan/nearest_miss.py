"""What the user gets when there is no layout: the rules that conflict and, on request, the nearest miss."""

from dataclasses import replace
from pathlib import Path

from graph_model.errors import InputError, NoLayoutError
from graph_model.layout import Layout
from graph_model.rules import find_violations
from optimizer.studies.conflicts import Conflict
from plotplan.inputs import Inputs
from plotplan.option_record import record_options


def explained(error: NoLayoutError, conflict: Conflict, inputs: Inputs, path: Path | None) -> NoLayoutError:
    """The error with the study's findings under it. The nearest miss is written to `path`, if given."""
    lines = conflict.lines
    if path is not None and conflict.nearest is None:
        lines.append(f"There is no nearest miss to write to {path}.")
    elif path is not None and conflict.nearest is not None:
        try:
            count = _save(inputs, conflict.nearest.layout, path)
        except InputError as failure:  # the findings are still wanted
            lines += [f"The nearest miss is not written: {each}" for each in failure.faults]
        else:
            faults = f"{count or 'no'} fault{'' if count == 1 else 's'}"
            lines.append(f"The nearest miss is written to {path}, with {faults} marked.")
    return NoLayoutError("\n  ".join([str(error), *lines]))


def _save(inputs: Inputs, layout: Layout, path: Path) -> int:
    """Without pipes. Gives the number of faults."""
    from dxf_bridge.writing.apply import apply_layout
    from dxf_bridge.writing.marks import mark_violations

    problem, drawing = inputs.problem, inputs.canvas()
    violations = find_violations(problem, layout)
    apply_layout(drawing, problem, layout, None)
    record_options(drawing, inputs.option_record)
    as_drawn = {
        tag: replace(each, start=layout.placements.get(tag)) for tag, each in problem.facilities.items()
    }
    mark_violations(drawing, replace(problem, facilities=as_drawn), violations)
    drawing.save(path)
    return len(violations)
