"""What is said of the lines that cannot be used: one short error, or why they were left out."""

from collections.abc import Sequence

from graph_model.errors import Diagnostics, SkippedRow
from graph_model.names import listing
from graph_model.specs.lookup import UnusableEndError, Why
from graph_model.specs.matching import NameIndex
from graph_model.specs.spec import Edge

Unusable = Sequence[tuple[Edge, UnusableEndError]]

_EXAMPLES = 3


def skip(unusable: Unusable, source: str, tags: NameIndex, diagnostics: Diagnostics) -> None:
    diagnostics.skipped += [SkippedRow(edge.row, error.cause, edge.place) for edge, error in unusable]
    for why in Why:
        if group := _because(unusable, why):
            diagnostics.warn(
                source, f"{_lines(len(group))} skipped, as {why.value}: {_examples(group, tags)}"
            )


def refuse(unusable: Unusable, source: str, tags: NameIndex, diagnostics: Diagnostics, remedy: str) -> None:
    """A line that only ends on a faulty line has no fault of its own."""
    apart = Why.RACK, Why.NO_PORT, Why.AMBIGUOUS, Why.CIRCULAR
    for whys in ((Why.UNKNOWN, Why.NOT_EQUIPMENT), *((why,) for why in apart)):
        if not (group := _because(unusable, *whys)):
            continue
        edge, error = group[0]
        if all(other.text == error.text for _, other in group):
            hint = tags.hint(error.tag) if error.tag else ""
            more = f", here and in {_lines(len(group) - 1)} more" if len(group) > 1 else ""
            diagnostics.fault(edge.place, f"{error.cause}{hint}{more}; {remedy}")
        else:
            first = (
                f" (in row {edge.row}, {error.cause})" if error.why in (Why.NO_PORT, Why.AMBIGUOUS) else ""
            )
            cause = f"in {_lines(len(group))} {whys[0].value}: {_examples(group, tags)}{first}"
            diagnostics.fault(source, f"{cause}; {remedy}")


def _because(unusable: Unusable, *whys: Why) -> Unusable:
    return [(edge, error) for why in whys for edge, error in unusable if error.why is why]


def _lines(count: int) -> str:
    return f"{count:,} lines" if count > 1 else "1 line"


def _examples(group: Unusable, tags: NameIndex) -> str:
    errors = list({error.text: error for _, error in group}.values())
    shown = [f"'{error.text}'" for error in errors]
    for number, error in enumerate(errors[:_EXAMPLES]):
        if error.tag and tags.mistyped_as(error.tag):
            shown[number] += tags.hint(error.tag)
    return listing(shown, _EXAMPLES)
