"""A layout in the making, with a spatial index of its boxes and a way to undo a move.

The index cuts each axis into strips. For each side of a box and each strip, a bit set holds the boxes whose
side lies no further than that strip, so the boxes near a rectangle are the intersection of four bit sets.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from optimizer.kernels.compiled import Flags, Floats, Integers, Records, brief_kernel, inlined
from optimizer.kernels.network import SPOT
from optimizer.kernels.references import by_reference
from optimizer.kernels.rng import Rng
from optimizer.search.encoding.instance import NOBODY, Instance, X, Y

STRIPS_PER_FACILITY = 3
MOST_STRIPS = 400
SPARE_ROOM = 10_000
"""For kinks and arcs, beyond one for each link."""

EXTENT = np.dtype(
    [
        ("centre", "f8", 2),
        ("half", "f8", 2),
        ("hardness", "f8"),
        ("owner", "i4"),
        ("kind", "u4"),
        ("strip", "i4", 4),  # of each side, as the index has it
        ("is_settled", "?"),  # it stays put or is at a valid home; two such boxes never clash
    ],
    align=True,
)
"""Where a box is now."""
KINK = np.dtype(
    [("facility", "i4"), ("partner", "i4"), ("offset", "f8"), ("below", "f8"), ("above", "f8")], align=True
)
PENDING = np.dtype(
    [
        *((name, "i8") for name in ("group_size", "old_structure", "new_structure", "kink_count")),
        ("strictness", "f8"),  # the price of a metre of breach: `breach_price`, except in annealing
    ],
    align=True,
)


@by_reference
class SearchState(NamedTuple):
    spots: Records
    chosen: Integers
    extents: Records
    bit_sets: NDArray[np.uint64]
    """The index, by side, strip and word."""
    strip_scale: Floats
    """By axis: the site's low edge, and strips per metre."""
    nearby: NDArray[np.uint32]
    """The boxes that `find_nearby` found."""
    is_free: Flags
    """The facilities that the search may move just now."""
    is_sliding: Flags
    """Those that the compaction in progress moves."""
    group: NDArray[np.uint32]
    """The facilities that the current move touches."""
    in_group: Flags
    before: Records
    """Their spots before the move."""
    pending: Records
    """One record: the size of the group, the move's change of structure, and so on."""
    kinks: Records
    """What the terms have just described; see `kinks.py`."""
    anchors: Records
    """Scratch for `insert`, by axis: kinks with no partner."""
    rng: Rng


def new_state(instance: Instance, site: Floats, rng: Rng) -> SearchState:
    """An empty site. `site` holds its lower-left and upper-right corners."""
    count, boxes = len(instance.bodies), len(instance.boxes)
    sides = site[1] - site[0]
    strips = int(np.clip(STRIPS_PER_FACILITY * sides.max() / instance.bodies["size"].mean(), 4, MOST_STRIPS))
    extents = np.zeros(boxes, dtype=EXTENT)
    extents["strip"] = strips
    for name in "hardness", "owner", "kind":  # copies, which keep the hot loops to one array
        extents[name] = instance.boxes[name]
    spots = np.zeros(count, dtype=SPOT)
    spots["x"], spots["y"] = instance.bodies["home"].T
    spots["placed"] = instance.network.facilities["fixed"]
    room = len(instance.network.links) + SPARE_ROOM
    return SearchState(
        spots=spots,
        chosen=np.zeros(len(instance.network.structure_cost), dtype=np.int64),
        extents=extents,
        bit_sets=np.zeros((4, strips, boxes // 64 + 1), dtype=np.uint64),
        strip_scale=np.column_stack([site[0], strips / sides]),
        nearby=np.zeros(boxes, dtype=np.uint32),
        is_free=~instance.network.facilities["fixed"],
        is_sliding=np.zeros(count, dtype=np.bool_),
        group=np.zeros(count, dtype=np.uint32),
        in_group=np.zeros(count, dtype=np.bool_),
        before=np.zeros(count, dtype=SPOT),
        pending=np.array([(0, 0, 0, 0, instance.breach_price)], dtype=PENDING),
        kinks=np.zeros(room, dtype=KINK),
        anchors=np.zeros((2, room), dtype=KINK),
        rng=rng,
    )


@brief_kernel
def reindex(instance: Instance, state: SearchState) -> None:
    """Bring every box up to date with `state.spots`."""
    for box in range(len(instance.boxes)):
        if instance.boxes[box].owner == NOBODY:
            _set_extent(instance, state, box, 0.0, 0.0, 0, True, True)
    for facility in range(len(state.spots)):
        update_boxes(instance, state, facility)


@inlined
def put(instance: Instance, state: SearchState, facility: int, x: float, y: float, turn: int) -> None:
    """Set a facility's spot, kept inside the site's bounds. Its boxes follow at `update_boxes`."""
    body, spot = instance.bodies[facility], state.spots[facility]
    spot.x = min(max(x, body.low[turn, X]), body.high[turn, X])
    spot.y = min(max(y, body.low[turn, Y]), body.high[turn, Y])
    spot.turn = turn
    spot.placed = True


@inlined
def put_home(instance: Instance, state: SearchState, facility: int) -> None:
    body, spot = instance.bodies[facility], state.spots[facility]
    spot.x, spot.y, spot.turn, spot.placed = body.home[X], body.home[Y], body.home_turn, True


@inlined
def is_home(instance: Instance, state: SearchState, facility: int) -> bool:
    body, spot = instance.bodies[facility], state.spots[facility]
    return bool(spot.turn == body.home_turn and spot.x == body.home[X] and spot.y == body.home[Y])


@inlined
def update_boxes(instance: Instance, state: SearchState, facility: int) -> None:
    body, spot = instance.bodies[facility], state.spots[facility]
    is_settled = body.home_is_valid and is_home(instance, state, facility)
    for box in range(body.first_box, body.end_box):
        _set_extent(instance, state, box, spot.x, spot.y, spot.turn, spot.placed, is_settled)


@inlined
def _set_extent(
    instance: Instance,
    state: SearchState,
    box: int,
    x: float,
    y: float,
    turn: int,
    is_present: bool,
    is_settled: bool,
) -> None:
    shape, extent = instance.boxes[box], state.extents[box]
    extent.is_settled = is_settled
    strips = state.bit_sets.shape[1]
    for axis in range(2):
        centre, half = (y if axis else x) + shape.offset[turn, axis], shape.half[turn, axis]
        extent.centre[axis], extent.half[axis] = centre, half
        low, high = (
            _strip(state.strip_scale, strips, axis, centre - half),
            _strip(state.strip_scale, strips, axis, centre + half),
        )
        _move_side(state.bit_sets, state.extents, box, 2 * axis, low if is_present else strips)
        _move_side(state.bit_sets, state.extents, box, 2 * axis + 1, strips - 1 - high)


@inlined
def _strip(scale: Floats, strips: int, axis: int, position: float) -> int:
    return int(min(max((position - scale[axis, 0]) * scale[axis, 1], 0.0), strips - 1.0))


@inlined
def _move_side(index: NDArray[np.uint64], extents: Records, box: int, side: int, strip: int) -> None:
    old = extents[box].strip[side]
    for passed in range(min(old, strip), max(old, strip)):
        index[side, passed, box >> 6] ^= np.uint64(1) << np.uint64(box & 63)
    extents[box].strip[side] = strip


@inlined
def find_nearby(state: SearchState, x: float, y: float, half_x: float, half_y: float) -> int:
    """Fill `state.nearby` with the boxes that may touch this rectangle, and count them."""
    index, scale, strips = state.bit_sets, state.strip_scale, state.bit_sets.shape[1]
    right, left = _strip(scale, strips, X, x + half_x), strips - 1 - _strip(scale, strips, X, x - half_x)
    top, bottom = _strip(scale, strips, Y, y + half_y), strips - 1 - _strip(scale, strips, Y, y - half_y)
    count = 0
    for word in range(index.shape[2]):
        bits = index[0, right, word] & index[1, left, word] & index[2, top, word] & index[3, bottom, word]
        while bits:
            state.nearby[count] = 64 * word + int(np.int64(trailing_zeros(bits)))
            count += 1
            bits &= bits - np.uint64(1)
    return count


@inlined
def join_group(state: SearchState, facility: int) -> None:
    """Make a facility part of the current move, if it is free to move and is not part of it yet."""
    if facility != NOBODY and state.is_free[facility] and not state.in_group[facility]:
        state.in_group[facility] = True
        state.before[facility] = state.spots[facility]
        state.group[state.pending[0].group_size] = facility
        state.pending[0].group_size += 1


@inlined
def group_size(state: SearchState) -> int:
    return int(state.pending[0].group_size)


@inlined
def update_group_boxes(instance: Instance, state: SearchState) -> None:
    for member in range(group_size(state)):
        update_boxes(instance, state, state.group[member])


@inlined
def apply_switch(state: SearchState) -> None:
    """Make the planned change of structure, if any."""
    pending = state.pending[0]
    state.chosen[pending.old_structure] = 0
    state.chosen[pending.new_structure] = 1


@inlined
def undo_move(state: SearchState) -> None:
    """Restore the spots and the structure. The boxes follow at `update_group_boxes`."""
    for member in range(group_size(state)):
        state.spots[state.group[member]] = state.before[state.group[member]]
    pending = state.pending[0]
    state.chosen[pending.new_structure] = 0
    state.chosen[pending.old_structure] = 1


@inlined
def end_move(state: SearchState) -> None:
    for member in range(group_size(state)):
        state.in_group[state.group[member]] = False
    pending = state.pending[0]
    pending.group_size = pending.old_structure = pending.new_structure = 0
