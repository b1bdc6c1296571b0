"""One run for the LibreCAD plugin. The two exchange JSON on stdin and stdout, one object to a line.

    request   {format, action, file, scratch, settings, agreed}; the open drawing is request.dxf in scratch
    question  {question}, which is answered by {agreed}
    progress  {doing, text, percent}
    reply     {level, headline, text, steps}; there is none if the run is called off

Stop is a signal, as Ctrl-C is.
"""

import json
import sys
from pathlib import Path
from typing import TextIO

import click

from dxf_bridge.plugin.exchange import Reply, Request
from dxf_bridge.plugin.librecad.json_form import Json
from dxf_bridge.plugin.librecad.steps import count_attributes, list_steps
from graph_model.errors import InputError
from optimizer.runtime.progress import Progress
from plotplan.cli.console import Exit, counted, number
from plotplan.cli.plugin_requests import run_request
from plotplan.cli.progress import reporting_to
from plotplan.cli.signals import exit_at_once, stopping_by

_FORMAT = 1
_WORDS = {
    "optimize": ("Reading", "Optimized"),
    "check": ("Checking", "All rules kept"),
    "route": ("Routing", "Routed"),
}
"""For each action, while it runs and when it has gone well."""
_ATTRIBUTES = """{name} has {attributes}, which LibreCAD does not show and deletes when it saves. \
You will have to save to keep the result, and once the drawing has changed, plotplan cannot read them either.

To keep the attributes, run plotplan from a terminal. To keep only the tags among them, \
open the drawing that "plotplan annotate" writes.

Go on?"""


class _Dialog:
    """The plugin's dialog of progress."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._has_searched = False

    def send(self, message: Json) -> None:
        print(json.dumps(message), file=self._stream, flush=True)

    def show(self, news: Progress | str) -> None:
        if isinstance(news, str):
            self.send({"doing": "Compiling", "text": news})
            return
        self._has_searched = True
        doing, text = "Looking for a layout", "no valid layout yet.\n"
        if news.best_cost is not None:
            doing = "Improving"
            text = f"best cost {number(news.best_cost)}.\nStop keeps the best layout so far."
        percent = None if news.fraction is None else round(100 * news.fraction)
        self.send({"doing": doing, "text": f"{news.seconds:.0f} s, {text}", "percent": percent})

    def stop(self) -> None:
        """Outside the command. A Stop that comes just after the search must not lose its result."""
        if not self._has_searched:
            exit_at_once()


def serve(program: click.Command) -> None:
    asked, dialog = _receive(), _Dialog(sys.stdout)
    if asked.get("format") != _FORMAT:
        raise InputError("this is not a request of this version of the plugin")
    file, scratch, (doing, done) = Path(asked["file"]), Path(asked["scratch"]), _WORDS[asked["action"]]
    if not asked["agreed"] and (count := count_attributes(file)):
        attributes = counted(count, "block attribute")
        dialog.send({"question": _ATTRIBUTES.format(name=file.name, attributes=attributes)})
        if not _receive().get("agreed"):
            return
    dialog.send({"doing": doing, "text": f"{doing} {file.name}...\n"})
    with stopping_by(dialog.stop), reporting_to(dialog.show):
        reply = run_request(program, _request(asked["action"], file, scratch, asked["settings"]))
        if reply.status != Exit.STOPPED:
            steps = list_steps(reply.changes, scratch) if reply.changes else None
            text = "\n".join(reply.messages).replace(f"{file.parent}/", "")
            dialog.send({**_verdict(reply, done), "text": text, "steps": steps})


def _receive() -> Json:
    message: Json = json.loads(sys.stdin.buffer.readline() or "{}")
    return message


def _request(action: str, file: Path, scratch: Path, settings: dict[str, str]) -> Request:
    fields = [f'--{name}="{settings[name]}"' for name in ("clearance", "time-limit") if settings.get(name)]
    options, spec = " ".join([*fields, settings.get("options", "")]), Path(settings["spec"]).expanduser()
    return Request(scratch / "request", _FORMAT, "utf-8", action, file.name, file.parent / spec, options)


def _verdict(reply: Reply, done: str) -> Json:
    if reply.status == Exit.BAD_INPUT:
        return {"level": "fault", "headline": "Nothing was changed"}
    if any(line.startswith("no layout:") for line in reply.messages):
        return {"level": "fault", "headline": "No layout was found"}
    if reply.status == Exit.NOT_VALID:
        return {"level": "warning", "headline": "The layout is not valid"}
    has_warnings = any(line.startswith("warning:") for line in reply.messages)
    return {"level": "warning" if has_warnings else "done", "headline": done}
