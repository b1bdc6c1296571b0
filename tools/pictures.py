"""Makes the examples' pictures in docs/images from plotplan's own output: `python -m tools.pictures`."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from ezdxf.addons.drawing.config import BackgroundPolicy, Configuration
from ezdxf.addons.drawing.frontend import Frontend
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from ezdxf.addons.drawing.properties import RenderContext
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import readfile
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import plotplan
from dxf_bridge.conventions import Layer
from graph_model.geometry import bounds
from tools.templates.generate import TEMPLATES
from tools.templates.sheet import SHEET_LAYER

IMAGES = Path(__file__).parents[1] / "docs" / "images"

_ITERATIONS, _WORKERS = 400_000, 2
"""Fixed, so that the pictures do not depend on the machine."""
_INCHES_WIDE, _DOTS_PER_INCH = 16.0, 125
_CAPTION_INCHES = 0.6
_TIE_IN_NAMES = 4.5
"""Metres to the left of the process plant."""
_STYLE = Configuration(background_policy=BackgroundPolicy.WHITE, lineweight_scaling=2.8)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    _process_plant(TEMPLATES / "process-plant").savefig(IMAGES / "process-plant.png")
    _retrofit(TEMPLATES / "retrofit").savefig(IMAGES / "retrofit.png")
    with TemporaryDirectory() as folder:
        _hall(TEMPLATES / "hall", Path(folder, "hall.dxf")).savefig(IMAGES / "hall.png")


def _hall(folder: Path, annotated: Path) -> Figure:
    lines, items = folder / "lines.xlsx", folder / "equipment.xlsx"
    words = [folder / "plant.dxf", "--spec", lines, "--equipment", items, "--site-point", "10,10"]
    words += ["-o", annotated, "--report", IMAGES / "hall-understood.png"]
    subprocess.run([sys.executable, "-m", "plotplan", "annotate", *map(str, words)], check=True)
    after = plotplan.optimize(
        annotated,
        lines,
        equipment=items,
        prices="diameter",
        clearance=1,
        iterations=_ITERATIONS,
        workers=_WORKERS,
    )
    figure = _figure(aspect=3.3)
    left, right = figure.subplots(1, 2)
    _render(readfile(folder / "plant.dxf"), left)
    _draw(after, right)
    for axes, title in (left, "As drawn"), (right, _caption("Optimized", after)):
        axes.margins(0.01)
        axes.set_title(title, fontsize=19)
    return figure


def _process_plant(folder: Path) -> Figure:
    before = plotplan.route(folder / "plant.dxf", folder / "process.json")
    after = _optimize(folder)
    left, bottom, right, top = bounds(after.site_problem.site.outline)
    figure = _figure(aspect=2 * (right - left) / (top - bottom))
    for axes, word, result in zip(figure.subplots(1, 2), ("Before", "After"), (before, after), strict=True):
        _draw(result, axes, hidden=(SHEET_LAYER, Layer.PORT))
        axes.set(xlim=(left - _TIE_IN_NAMES, right + 1), ylim=(bottom - 1, top + 1))
        axes.set_title(_caption(word, result), fontsize=19)
    return figure


def _retrofit(folder: Path) -> Figure:
    after = _optimize(folder, folder / "spacing.csv")
    figure = _figure(aspect=1.5)
    axes = figure.subplots()
    _draw(after, axes)
    axes.margins(0.005)
    axes.set_title(_caption("Optimized", after), fontsize=19)
    return figure


def _optimize(folder: Path, spacing: Path | None = None) -> plotplan.Result:
    drawing, spec = folder / "plant.dxf", folder / "process.json"
    return plotplan.optimize(drawing, spec, spacing=spacing, iterations=_ITERATIONS, workers=_WORKERS)


def _figure(aspect: float) -> Figure:
    size = _INCHES_WIDE, _INCHES_WIDE / aspect + _CAPTION_INCHES
    return Figure(size, _DOTS_PER_INCH, facecolor="white", layout="constrained")


def _caption(word: str, result: plotplan.Result) -> str:
    if not result.is_valid:
        raise plotplan.NoLayoutError(f"the layout for the picture '{word}' is not valid")
    return f"{word}: cost {result.cost:,.0f}, as routed {result.routed_cost:,.0f}"


def _draw(result: plotplan.Result, axes: Axes, hidden: tuple[str, ...] = ()) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "result.dxf"
        result.save(path)
        document = readfile(path)
    for layer in hidden:
        document.layers.get(layer).off()
    _render(document, axes)


def _render(document: Document, axes: Axes) -> None:
    backend = MatplotlibBackend(axes, adjust_figure=False)
    Frontend(RenderContext(document), backend, _STYLE).draw_layout(document.modelspace())
    axes.set_aspect("equal", adjustable="box")


if __name__ == "__main__":
    main()
