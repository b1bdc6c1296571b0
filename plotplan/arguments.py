"""The arguments of a public function, laid over its job file as the command line's are."""

import os
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from graph_model.errors import Diagnostics, InputError
from graph_model.specs.read import SpecSource
from optimizer.options import SolveOptions
from optimizer.paper.parameters import PaperParameters
from optimizer.routing.settings import RouteSettings
from plotplan.inputs import FilePath, Inputs, Reading, read_inputs
from plotplan.job_file.job import Job, is_drawing, is_job
from plotplan.job_file.search import solve_options
from plotplan.job_file.settings import PROBLEM, key_of, keyword
from plotplan.job_file.storage import read_job
from plotplan.outputs import check_outputs


class Arguments:
    def __init__(
        self,
        command: str,
        job: FilePath | None,
        first: "SpecSource | None",
        second: "SpecSource | None",
        route: bool | None,
        reading: Reading,
        **search: object,
    ) -> None:
        if unknown := sorted(reading.keys() - Reading.__optional_keys__):
            raise TypeError(f"{command}() got an unexpected keyword argument '{unknown[0]}'")
        sources: list[Any] = [each for each in (first, second) if each is not None]
        if job is None and sources and is_job(sources[-1]):
            job = sources.pop()
        self._diagnostics = Diagnostics()
        whole = Job() if job is None else read_job(Path(job), self._diagnostics)
        for name, value in {**reading, **search, "no_route": None if route is None else not route}.items():
            if value is not None:
                whole = whole.overridden(command, {key_of(name): value})
        self.settings = whole.settings(command)
        is_spec_alone = len(sources) == 1 and not (job is not None and is_drawing(sources[0]))
        self.settings.update(zip(["spec"] if is_spec_alone else ["drawing", "spec"], sources, strict=False))

    @property
    def routes(self) -> bool:
        return not self.settings.get("no-route")

    @property
    def routing(self) -> RouteSettings:
        return RouteSettings(**self._keywords(RouteSettings))

    def solve_options(self, paper: PaperParameters | None, routing: RouteSettings | None) -> SolveOptions:
        options = solve_options(
            **{"paper": {}} | self._keywords(SolveOptions), routing=routing or self.routing
        )
        return replace(options, paper=paper or options.paper)

    def read_inputs(self, *, as_drawn: bool = False) -> Inputs:
        reading = {keyword(key): value for key, value in self.settings.items() if key in PROBLEM}
        drawing, spec = reading.pop("drawing", None), reading.pop("spec", None)
        if spec is None:
            raise InputError("give a drawing and a spec, or a self-contained spec")
        if drawing is not None and not isinstance(drawing, str | os.PathLike):
            raise InputError("the drawing must be a path; name the drawing first and the spec second")
        return read_inputs(drawing, spec, self._diagnostics, as_drawn=as_drawn, **reading)

    def drawing_output(self, path: Path) -> Path:
        """Checked before the work starts. It may replace no input."""
        given = (self.settings.get(key) for key in PROBLEM)
        check_outputs(
            others_in=[each for each in given if isinstance(each, str | os.PathLike)], drawing_out=path
        )
        return path

    def _keywords(self, kind: type[SolveOptions | RouteSettings]) -> dict[str, Any]:
        names = {each.name for each in fields(kind)}
        return {keyword(key): value for key, value in self.settings.items() if keyword(key) in names}
