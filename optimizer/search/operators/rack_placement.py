"""Global placement for a plant whose pipes run by way of racks or headers.

A first placement shows where the plant wants to lie. The racks are laid through it lengthwise, and a second
placement keeps each facility within its rack distance.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from optimizer.kernels.compiled import Floats, Records
from optimizer.search.budget import Budget
from optimizer.search.encoding.blobs import Blobs, encode_blobs
from optimizer.search.encoding.instance import Instance
from optimizer.search.operators.global_placement import place_blobs
from optimizer.search.operators.workbench import Workbench
from optimizer.search.terms.centre_lines import rack_ends
from optimizer.search.terms.headers import Headers
from optimizer.search.terms.rack_sides import RackSides

Term = TypeVar("Term")


def place_along_racks(
    bench: Workbench,
    density: float,
    moves: float,
    budget: Budget,
    rng: np.random.Generator,
    *,
    known: Records | None,
    is_roomy: bool,
) -> Floats | None:
    """As `place`, with the ends of the racks. They lie in line with those of the `known` spots, if given.

    A roomy placement is strung out along the racks. It ends dearer, but far more often within the rules.
    """
    instance, sides = bench.instance, _term(bench.instance, RackSides)
    blobs = _with_mains(encode_blobs(instance), _term(instance, Headers))
    centres = place_blobs(blobs, instance, bench.site, density, moves / 2, budget, rng)
    if centres is None or not len(sides.racks) + len(sides.drawn):
        return centres
    lines = _lines(sides.racks, centres[blobs.areas > 0], bench, known)
    corners = np.concatenate([lines.reshape(-1, 2), sides.drawn.reshape(-1, 2)]).clip(*bench.site)
    strip, reach = np.array([corners.min(axis=0), corners.max(axis=0)]), _reach(blobs, sides)
    is_held = np.isfinite(reach) & (blobs.areas > 0)
    is_lined_up = blobs.areas[is_held].sum() > blobs.areas.sum() / 2
    margin = 2 * reach[is_held].max() if is_lined_up else np.inf
    ground = (strip + np.array([[-margin], [margin]])).clip(*bench.site)
    centres = place_blobs(_within(blobs, strip, reach), instance, ground, density, moves / 2, budget, rng)
    if centres is None:
        return None
    if is_roomy and is_lined_up:
        along, is_strung = int(np.ptp(strip, axis=0).argmax()), blobs.areas > 0
        frontage = float(np.mean(blobs.areas[is_held] / (2 * reach[is_held] * density)))
        centres[is_strung, along] = _strung_out(centres[is_strung, along], frontage, *strip[:, along])
    plant = centres[blobs.pulls + blobs.areas > 0]
    for number, line in enumerate(lines):  # a rack need reach no further than the plant
        centres[rack_ends(sides.racks, [number])] = np.clip([plant.min(axis=0), plant.max(axis=0)], *line)
    return centres


def _term(instance: Instance, kind: type[Term]) -> Term:
    return next(each for each in instance.terms if isinstance(each, kind))


def _with_mains(blobs: Blobs, headers: Headers) -> Blobs:
    """A main's cost is shared among links from one of its facilities, a tie-in if it has one, to the rest."""
    ends, weights = [blobs.ends], [blobs.weights]
    for header in headers.headers:
        served = np.unique(headers.branches["facility"][header["first_branch"] : header["end_branch"]])
        if len(served) > 1:
            hub = served[blobs.areas[served].argmin()]
            others = served[served != hub].astype(np.int64)
            ends.append(np.array([np.full_like(others, hub), others]))
            weights.append(np.full(len(others), header["cost"] / len(others)))
    return replace(blobs, ends=np.concatenate(ends, axis=1), weights=np.concatenate(weights))


def _lines(racks: Records, centres: Floats, bench: Workbench, known: Records | None) -> Floats:
    """By rack, end and axis, low end first. Those that may move lie side by side, right across the site."""
    along = int(centres.std(axis=0).argmax())
    lines = np.empty((len(racks), 2, 2))
    for number, rack in enumerate(racks):
        ends = rack_ends(racks, [number])
        if rack["is_fixed"]:
            lines[number] = np.sort(bench.instance.bodies["home"][ends], axis=0)
            continue
        axis, across = along, np.quantile(centres[:, 1 - along], (number + 0.5) / len(racks))
        if known is not None:
            old = np.column_stack([known["x"][ends], known["y"][ends]])
            axis = int(np.ptp(old, axis=0).argmax())
            across = old[0, 1 - axis]
        lines[number, :, axis], lines[number, :, 1 - axis] = bench.site[:, axis], across
    return lines


def _reach(blobs: Blobs, sides: RackSides) -> Floats:
    """By facility: how far its centre may be from the middle of a rack."""
    reach: Floats = np.full(len(blobs.areas), np.inf)
    reach[sides.sitings["facility"]] = sides.sitings["greatest"] + sides.racks["half_width"].max(initial=0.0)
    reach += np.sqrt(blobs.areas) / 2
    return reach


def _within(blobs: Blobs, strip: Floats, reach: Floats) -> Blobs:
    """Each within its reach of the box round the racks."""
    low, high = strip[:, :, np.newaxis]
    limits = blobs.low, blobs.high
    return replace(blobs, low=(low - reach).clip(*limits), high=(high + reach).clip(*limits))


def _strung_out(places: Floats, step: float, low: float, high: float) -> Floats:
    """In the same order, and at least a step apart, or as far as there is room for."""
    order, step = np.argsort(places, kind="stable"), min(step, (high - low) / len(places))
    packed = step * (np.arange(len(places)) + 0.5)
    shifts = places[order] - packed
    shifts = (np.maximum.accumulate(shifts) + np.minimum.accumulate(shifts[::-1])[::-1]) / 2
    strung = np.empty_like(places)
    strung[order] = packed + shifts.clip(low, high - step * len(places))
    return strung
