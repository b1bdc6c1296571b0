"""Where a square vehicle can go, exactly, by a flood fill over rows of bits.

Every block grows by half the vehicle's side, so that only its centre matters. Along each axis the sides
fall into runs that begin blocks and runs that end them. Only what lies between two runs needs a place in the
grid: a *cell* after each run of ends, where there is most room, and a *link* after each run of beginnings,
where there is least. Cells have even numbers, and links odd ones. A road is a block turned inside out, which
makes sure that it has cells of its own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.kernels.compiled import Floats, Integers, inlined, subroutine
from optimizer.kernels.references import by_reference
from optimizer.search.encoding.instance import X, Y

Bits = NDArray[np.uint64]
OPEN, EAST, NORTH, ROAD, REACHED = range(5)
_ALL, _ONE = np.uint64(2**64 - 1), np.uint64(1)


@by_reference
class FreeSpace(NamedTuple):
    """For one vehicle at a time, but for `order`."""

    sides: Floats
    """By axis, and then the low and high side of each block. The roads follow, high side first."""
    order: Integers
    """By vehicle and axis: the numbers of the sides, sorted. It is kept, since a move changes little."""
    sorted_sides: Floats
    steps: Integers
    """By axis and rank: the cell or link that follows the side."""
    step_of: Integers
    """The same, by axis and the side's number."""
    bits: Bits
    """By row of cells, word, and then: the cells, the links to the east and north, the roads, the fill."""


def new_free_space(vehicles: int, boxes: int) -> FreeSpace:
    """For this many blocks and roads."""
    order = np.tile(np.arange(2 * boxes, dtype=np.int64), (vehicles, 2, 1))
    bits = np.zeros((boxes + 2, boxes // 64 + 2, REACHED + 1), dtype=np.uint64)
    sides, steps = np.zeros((2, 2 * boxes)), np.zeros((2, 2 * boxes), dtype=np.int64)
    return FreeSpace(sides, order, sides.copy(), steps, steps.copy(), bits)


@subroutine
def flood(space: FreeSpace, vehicle: int, blocks: int) -> None:
    """From the roads, with `space.sides` set. The outermost blocks must close the site in."""
    words, rows = _number_steps(space, vehicle, X) // 128 + 1, _number_steps(space, vehicle, Y) // 2 + 1
    bits = space.bits
    for row in range(rows):
        for word in range(words + 1):
            bits[row, word, OPEN] = bits[row, word, EAST] = bits[row, word, NORTH] = _ALL
            bits[row, word, ROAD] = bits[row, word, REACHED] = 0
    for block in range(blocks):
        _close(space, block)
    for road in range(blocks, space.sides.shape[1] // 2):
        left, right = space.step_of[X, 2 * road + 1] // 2, space.step_of[X, 2 * road] // 2 + 1
        for row in range(space.step_of[Y, 2 * road + 1] // 2, space.step_of[Y, 2 * road] // 2 + 1):
            for word in range(words):
                bits[row, word, ROAD] |= _mask(left, right, word) & bits[row, word, OPEN]
    has_grown = True
    while has_grown:
        has_grown = False
        for sweep in range(1, 2 * rows - 3):
            for word in range(words):
                has_grown |= _grow(bits, min(sweep, 2 * rows - 3 - sweep), word)


@inlined
def is_reached(space: FreeSpace, x: float, y: float) -> bool:
    """For a point that is in no block."""
    column, row = _cell(space, X, x), _cell(space, Y, y)
    return bool(space.bits[row, column >> 6, REACHED] >> np.uint64(column & 63) & _ONE)


@inlined
def _number_steps(space: FreeSpace, vehicle: int, axis: int) -> int:
    """Sort the sides, and give the number of the last cell."""
    order, places = space.order[vehicle, axis], space.sorted_sides[axis]
    for count in range(len(order)):
        side, rank = order[count], count
        place = space.sides[axis, side]
        while rank > 0 and places[rank - 1] > place:
            order[rank], places[rank] = order[rank - 1], places[rank - 1]
            rank -= 1
        order[rank], places[rank] = side, place
    step = 0
    for rank in range(len(order)):
        step += ~(step ^ order[rank]) & 1
        space.steps[axis, rank] = space.step_of[axis, order[rank]] = step
    return step


@inlined
def _close(space: FreeSpace, block: int) -> None:
    """A block begins at a link, and ends before a cell."""
    left, right = space.step_of[X, 2 * block] >> 1, space.step_of[X, 2 * block + 1] >> 1
    bottom, top = space.step_of[Y, 2 * block] >> 1, space.step_of[Y, 2 * block + 1] >> 1
    for word in range(left >> 6, (right >> 6) + 1):
        cells, links = ~_mask(left + 1, right, word), ~_mask(left, right, word)
        space.bits[bottom, word, NORTH] &= cells
        for row in range(bottom + 1, top):
            space.bits[row, word, OPEN] &= cells
            space.bits[row, word, EAST] &= links
            space.bits[row, word, NORTH] &= cells


@inlined
def _mask(first: int, end: int, word: int) -> np.uint64:
    """The part in one word of the bits from `first` up to `end`."""
    return _from(first - 64 * word) & ~_from(end - 64 * word)


@inlined
def _from(bit: int) -> np.uint64:
    return _ALL << np.uint64(max(bit, 0)) if bit < 64 else np.uint64(0)


@inlined
def _grow(bits: Bits, row: int, word: int) -> bool:
    old, east = bits[row, word, REACHED], bits[row, word, EAST]
    new = old | bits[row, word, ROAD] | (bits[row + 1, word, REACHED] & bits[row, word, NORTH])
    new |= bits[row - 1, word, REACHED] & bits[row - 1, word, NORTH]
    new |= (bits[row, word + 1, REACHED] << np.uint64(63)) & east
    if word:
        new |= (bits[row, word - 1, REACHED] & bits[row, word - 1, EAST]) >> np.uint64(63)
    if new == old:
        return False
    new |= (east + (new & east)) ^ east  # a carry runs east along the open links
    for doubling in range(6):
        new |= east & (new >> np.uint64(1 << doubling))
        east &= east >> np.uint64(1 << doubling)
    bits[row, word, REACHED] = new
    return True


@inlined
def _cell(space: FreeSpace, axis: int, place: float) -> int:
    """The one that has all the room that there is here: the next after an end, the last after a beginning."""
    rank, count = 0, space.sorted_sides.shape[1]
    while count > 1:
        half = count >> 1
        rank += half * (space.sorted_sides[axis, rank + half] <= place)
        count -= half
    return int(space.steps[axis, rank] >> 1)
