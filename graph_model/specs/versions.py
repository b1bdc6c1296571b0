"""The number of a spec's format, and what a file of format 1 meant by the names that later became rules."""

from graph_model.errors import Diagnostics, InputError
from graph_model.specs.columns import Columns
from graph_model.specs.document import FORMAT_VERSION, Document
from graph_model.specs.fields import Fields
from graph_model.specs.vocabulary import LATER_RULES, Element, attribute_name


def check_version(graph: Fields) -> None:
    version = graph.read("plotplan_format", graph.notation.number)
    if version is not None and version > FORMAT_VERSION:
        raise InputError(
            f"{graph.place}: is in spec format {version:g}, and this plotplan reads up to format "
            f"{FORMAT_VERSION}; install a newer plotplan"
        )


def keep_own_data(document: Document, columns: Columns, diagnostics: Diagnostics) -> None:
    """In an export of format 1, 'Via Rack' is the user's own column; 'via_rack' is taken as added since."""
    settings = {attribute_name("graph", heading): value for heading, value in document.graph.items()}
    is_edited = document.classes or settings.keys() & LATER_RULES["graph"]
    if is_edited or settings.get("plotplan_format") not in (1, "1"):
        return
    elements: tuple[Element, ...] = "node", "edge"
    for element, records in zip(elements, (document.nodes, document.edges), strict=True):
        for heading in dict.fromkeys(heading for record in records for heading in record.values):
            name = attribute_name(element, heading)
            if name is None or name not in LATER_RULES[element] or columns.is_asked(element, name):
                continue
            if heading == name:
                remark = "is read as a rule, which format 1 did not have; set plotplan_format to 2"
                remark += f" or, if it is your own data, add --column {name}="
            else:
                columns.disown(element, heading)
                remark = f"is your own data in format 1; to make it the rule {name}, set plotplan_format to 2"
            diagnostics.warn(document.source, f"'{heading}' {remark}")
