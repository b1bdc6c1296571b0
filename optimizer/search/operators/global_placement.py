"""Global placement: the overall arrangement of a large plant, by multilevel descent in a smooth model.

The energy is the smoothed rectilinear length of the links, plus the square of the density above a limit. The
density is blurred widely at first and then ever less, so the plant unfolds before its parts settle. Several
tries descend side by side, as one array by axis, try and blob. This is plain NumPy, and compiles nothing.
"""

import functools
import math
import threading

import numpy as np

from optimizer.kernels.compiled import Floats, Integers
from optimizer.search import tuning
from optimizer.search.budget import Budget
from optimizer.search.encoding.blobs import Blobs, coarsened, encode_blobs
from optimizer.search.encoding.floor import Floor, Singles, encode_floor
from optimizer.search.encoding.instance import Instance, X, Y
from optimizer.search.operators.workbench import Workbench

_ONE_AT_A_TIME = threading.Lock()
"""Threads that trade the interpreter's lock at every small array take longer than they do in turn."""


def place(
    bench: Workbench, density: float, moves: float, budget: Budget, rng: np.random.Generator
) -> Floats | None:
    """The centres, by facility and axis, for these moves. None if all are points, or time is up."""
    return place_blobs(encode_blobs(bench.instance), bench.instance, bench.site, density, moves, budget, rng)


def place_blobs(
    blobs: Blobs,
    instance: Instance,
    ground: Floats,
    density: float,
    moves: float,
    budget: Budget,
    rng: np.random.Generator,
) -> Floats | None:
    """`ground` holds the lower-left and upper-right corners of the part of the site to use."""

    def descend(blobs: Blobs, moves: float) -> Floats:
        starts = None
        if len(blobs.areas) > tuning.COARSEST:
            coarse, parents = coarsened(blobs, rng)
            if len(coarse.areas) < tuning.WORTHWHILE_COARSENING * len(blobs.areas):
                moves /= 2
                starts = descend(coarse, moves)[:, :, parents]
        tries, steps, step_moves = _effort(len(blobs.areas), moves)
        descent = Descent(encode_floor(blobs, instance, ground), tries, starts, density, rng)
        for stage in _course(tuning.UNFOLDING if starts is None else tuning.REFINING, steps):
            descent.step(*stage)
            budget.moves += step_moves
            if budget.is_over:
                break
        return descent.best_first()

    with _ONE_AT_A_TIME:
        return descend(blobs, moves)[:, 0].T if blobs.areas.any() and not budget.is_over else None


def _effort(count: int, moves: float) -> tuple[int, int, float]:
    """The tries and steps that these moves buy for so many blobs, and the price of a step."""
    try_moves = tuning.DESCENT_MOVES_EACH * count
    tries = int(np.clip(math.sqrt(moves / try_moves / tuning.STEPS_PER_TRY), 1, tuning.MOST_TRIES))
    step_moves = tuning.DESCENT_MOVES + tries * try_moves
    return tries, int(np.clip(moves / step_moves, *tuning.DESCENT_STEPS)), step_moves


def _course(beginning: tuple[float, ...], steps: int) -> list[list[float]]:
    points, *columns = np.transpose([beginning, *tuning.SETTLING])
    stages = np.exp([np.interp(np.linspace(0, 1, steps), points, np.log(each)) for each in columns])
    return list(stages.T.tolist())


class Descent:
    """Gradient descent with momentum and a little noise. `starts` are in metres, and taken in turn."""

    def __init__(
        self, floor: Floor, tries: int, starts: Floats | None, density: float, rng: np.random.Generator
    ) -> None:
        self._floor, self._density, self._rng = floor, density, rng
        self._low, self._high = floor.low[:, np.newaxis], floor.high[:, np.newaxis]
        scatter = rng.standard_normal((2, tries, len(floor.masses)))
        if starts is None:
            centres = self._free_spots(tries) + scatter
        else:
            starts = starts.take(range(tries), axis=1, mode="wrap")
            centres = (starts - floor.origin[:, np.newaxis]) / floor.size + tuning.UNMERGING * scatter
        self._centres = centres.astype(np.float32).clip(self._low, self._high)
        self._velocity, self._energies = np.zeros_like(self._centres), np.zeros(tries, np.float32)
        firsts = len(floor.masses) * np.arange(2 * tries).reshape(2, tries, 1)
        self._sources, self._targets = firsts + floor.ends[0], firsts + floor.ends[1]
        self._owners = firsts + floor.owners
        columns = floor.blocked.shape[Y]
        corners = np.array([0, 1, columns, columns + 1]).reshape(4, 1, 1)
        self._corners = corners + floor.blocked.size * np.arange(tries)[:, np.newaxis]

    def step(self, blur: float, softness: float, price: float, temperature: float, friction: float) -> None:
        lengths, pulls = self._links(softness)
        crowding, pushes = self._crowding(round(blur, 1))
        self._energies = lengths + price * crowding
        rates = tuning.DESCENT_STEP * softness / self._floor.masses
        noise = math.sqrt(12) * (self._rng.random(self._centres.shape, np.float32) - 0.5)
        self._velocity *= 1 - friction
        self._velocity += noise * np.sqrt(2 * friction * temperature * rates) - rates * (
            pulls + price * pushes
        )
        self._centres = (self._centres + self._velocity).clip(self._low, self._high)

    def best_first(self) -> Floats:
        """The centres, in metres."""
        centres = self._centres[:, np.argsort(self._energies, kind="stable")]
        return self._floor.origin[:, np.newaxis] + self._floor.size * centres.astype(np.float64)

    def _free_spots(self, tries: int) -> Floats:
        """For each try to begin as a heap on: a bin that is not blocked, towards the middle."""
        floor = self._floor
        free = np.array(np.nonzero(floor.blocked <= floor.blocked.min() + 0.5))
        drawn = free[:, self._rng.integers(free.shape[1], size=(tries, tuning.HEAP_DRAWS))]
        nearest = np.hypot(*(drawn - free.mean(axis=1).reshape(2, 1, 1))).argmin(axis=1)
        spots = drawn[:, np.arange(tries), nearest, np.newaxis] * floor.pitch.reshape(2, 1, 1)
        return np.asarray(spots, np.float64)

    def _links(self, softness: float) -> tuple[Singles, Singles]:
        """Their energy by try, and its gradient."""
        apart = self._centres.take(self._sources) - self._centres.take(self._targets)
        lengths = np.sqrt(apart * apart + softness**2)
        slopes = self._floor.weights * apart / lengths
        gradient = self._summed(self._sources, slopes) - self._summed(self._targets, slopes)
        return (lengths * self._floor.weights).sum(axis=(0, 2)), gradient

    def _crowding(self, blur: float) -> tuple[Singles, Singles]:
        """Its energy by try, and its gradient. A tile shares its area among the four bins round it."""
        floor, (rows, columns) = self._floor, self._floor.blocked.shape
        pitch, bin_area = floor.pitch.reshape(2, 1, 1), float(floor.pitch.prod())
        places = (self._centres.take(self._owners) + floor.offsets[:, np.newaxis]) / pitch
        places = places.clip(0, np.array([rows, columns], np.float32).reshape(2, 1, 1) - 1.001)
        whole = np.floor(places)
        (east, north), bins = places - whole, self._corners + (whole[X] * columns + whole[Y]).astype(np.int64)
        shares = np.array([(1 - east) * (1 - north), (1 - east) * north, east * (1 - north), east * north])
        taken = np.bincount(bins.ravel(), (shares * floor.areas).ravel(), len(east) * floor.blocked.size)
        density = taken.astype(np.float32).reshape(-1, rows, columns) / bin_area + floor.blocked
        along_x, along_y = _blur(rows, blur / floor.pitch[X]), _blur(columns, blur / floor.pitch[Y])
        excess = np.maximum(along_x @ density @ along_y - self._density, 0)
        south_west, north_west, south_east, north_east = (along_x @ excess @ along_y).take(bins)
        twist = north_east - north_west - south_east + south_west
        slopes = np.array([south_east - south_west + twist * north, north_west - south_west + twist * east])
        gradient = self._summed(self._owners, slopes * floor.areas / pitch)
        return bin_area / 2 * (excess * excess).sum(axis=(1, 2)), gradient

    def _summed(self, blobs: Integers, values: Singles) -> Singles:
        sums = np.bincount(blobs.ravel(), values.ravel(), self._centres.size)
        return sums.astype(np.float32).reshape(self._centres.shape)


@functools.lru_cache(maxsize=256)
def _blur(count: int, width: float) -> Singles:
    """A Gaussian blur along a row of bins, mirrored at both ends, as a symmetric matrix."""
    bins = np.arange(count)
    row = bins[:, np.newaxis]
    apart = np.array([row - bins, row + bins, 2 * (count - 1) - row - bins])
    whole = np.exp(-0.5 * (np.arange(-count, count + 1) / width) ** 2).sum()
    blur = np.exp(-0.5 * (apart / width) ** 2).sum(axis=0) / whole
    return np.where(blur > 1e-6, blur, 0).astype(np.float32)  # denormal numbers are slow
