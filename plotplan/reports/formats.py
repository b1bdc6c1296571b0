"""Which files a report's name stands for, and who writes them."""

from collections.abc import Iterable
from pathlib import Path

from graph_model.errors import Diagnostics, InputError
from graph_model.files import check_writable, replacing
from plotplan.scored_layout import ScoredLayout

SUFFIXES = (".html", ".xlsx", ".csv", ".pdf", ".svg", ".png")
_NO_FONT = "shows codes for letters that no installed font has; install one, such as Noto Sans, for"


def report_files(*paths: Path) -> list[Path]:
    """Everything that these reports write. A CSV holds one table, so three more go beside it."""
    if unknown := [path for path in paths if path.suffix.lower() not in SUFFIXES]:
        raise InputError(*(f"{path}: a report's name must end in {', '.join(SUFFIXES)}" for path in unknown))
    return [
        path.with_stem(path.stem + ending)
        for path in paths
        for ending in (("", "-lines", "-sizes", "-takeoff") if path.suffix.lower() == ".csv" else ("",))
    ]


def shows_structures(paths: Iterable[Path]) -> bool:
    """Whether one of these reports has a place for the comparison of structures."""
    return any(path.suffix.lower() in (".html", ".xlsx") for path in paths)


def write_report(result: ScoredLayout, path: Path) -> list[str]:
    """Returns its warnings."""
    files = report_files(path)
    for each in files:
        check_writable(each)
    match path.suffix.lower():
        case ".csv":
            from plotplan.reports.spreadsheets import write_csv_files

            write_csv_files(result, files)
            return []
        case ".xlsx":
            from plotplan.reports.spreadsheets import write_workbook as write
        case ".html":
            from plotplan.reports.page.render import write_page as write
        case _:
            from plotplan.reports.plot_plan import write_plot_plan

            with replacing(path) as draft:
                unlettered = write_plot_plan(result, draft)
            diagnostics = Diagnostics()
            for text in unlettered:
                diagnostics.warn_each("the plot plan", _NO_FONT, text)
            return diagnostics.warnings
    with replacing(path) as draft:
        write(result, draft)
    return []
