"""What a placed rack costs by its length, and its own rules: it lies on the site, off what is solid."""

from typing import NamedTuple

import numpy as np
import shapely

from graph_model.problem import Problem
from graph_model.shapes import shape
from optimizer.kernels.compiled import Floats, Records, inlined
from optimizer.search import tuning
from optimizer.search.encoding.cover import cover
from optimizer.search.encoding.instance import NOBODY, Instance, X, Y, stair_step
from optimizer.search.state.state import SearchState
from optimizer.search.terms.centre_lines import centre_line, encode_racks, rack_ends, rack_footprint
from optimizer.search.terms.itemised import Lookup, itemised, lookup_of
from optimizer.search.terms.spans import Span, add_slopes, excess, gap, keep_clear, span


@itemised
class Racks(NamedTuple):
    lookup: Lookup
    racks: Records
    solids: Floats
    """Left, bottom, right and top of the boxes that cover them, and what is beyond the site."""

    @classmethod
    def of(cls, problem: Problem, instance: Instance, standoff: float | None) -> "Racks | None":
        if not instance.is_plot_plan:
            return None
        racks, boxes = encode_racks(problem)[: len(problem.racks)], []
        if problem.racks:
            site = shape(problem.site.outline)
            beyond = site.envelope.buffer(site.length, join_style="mitre").difference(site)
            closed = shapely.union_all([beyond, *map(shape, problem.site.solids)])
            boxes = cover(closed, stair_step(instance.bodies))
        items = [(rack_ends(racks, [number]), ()) for number in range(len(racks))]
        return cls(lookup_of(instance, items), racks, np.array(boxes, dtype=np.float64).reshape(-1, 4))

    def item(self, instance: Instance, state: SearchState, number: int) -> tuple[float, float]:
        rack = self.racks[number]
        line = centre_line(state, rack)
        length = line.along.high - line.along.low
        if rack.is_fixed:
            return rack.cost * length, 0.0
        along_x, along_y = rack_footprint(rack, line, X), rack_footprint(rack, line, Y)
        shortfall = excess(tuning.SHORTEST_RACK - length)
        for box in range(len(self.solids)):
            apart = max(
                gap(along_x, box_span(self.solids, box, X)), gap(along_y, box_span(self.solids, box, Y))
            )
            shortfall += excess(-apart)
        return rack.cost * length, shortfall

    def item_kinks(self, instance: Instance, state: SearchState, number: int, axis: int) -> None:
        rack = self.racks[number]
        line = centre_line(state, rack)
        if axis == line.axis:
            spare = line.along.high - line.along.low - tuning.SHORTEST_RACK
            add_slopes(
                state,
                line.along.high_owner,
                line.along.low_owner,
                axis,
                spare,
                instance.breach_price,
                rack.cost,
            )
        for box in range(len(self.solids)):
            across = gap(rack_footprint(rack, line, 1 - axis), box_span(self.solids, box, 1 - axis))
            own, solid = rack_footprint(rack, line, axis), box_span(self.solids, box, axis)
            keep_clear(instance, state, own, solid, axis, across)


@inlined
def box_span(boxes: Floats, box: int, axis: int) -> Span:
    return span(boxes[box, axis], boxes[box, axis + 2], NOBODY, NOBODY)
