"""The preferences that steer a route. None of them changes what a metre of pipe costs."""

import math
from dataclasses import dataclass

from graph_model.errors import Diagnostics

CLOSE = 0.5
"""The share of the stand-off and the pitch that pipes keep where the whole would cost much."""


@dataclass(frozen=True, kw_only=True)
class RouteSettings:
    standoff: float = 0.3
    """Metres that a pipe keeps from equipment, where there is room."""
    pitch: float = 0.2
    """Metres between parallel pipes, where there is room."""
    rack_factor: float = 0.5
    """What a metre on a drawn rack counts for, against a metre elsewhere, while no line has to ride one."""
    allowance: float = 0.045
    """The share that tidiness may add to the cost of the shortest routes, unless drawn racks attract.

    At 0 the pipes take the cheapest routes, racks or not, with no stand-offs or lanes: by far the quickest.
    """

    def __post_init__(self) -> None:
        diagnostics = Diagnostics()
        for name, value in ("standoff", self.standoff), ("pitch", self.pitch), ("allowance", self.allowance):
            if not (math.isfinite(value) and value >= 0):
                diagnostics.fault(name, f"must be a finite number, 0 or more, not {value:g}")
        if not 0 < self.rack_factor <= 1:
            diagnostics.fault("rack factor", f"must be above 0 and at most 1, not {self.rack_factor:g}")
        diagnostics.raise_faults()
