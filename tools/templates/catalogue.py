"""The symbols. Each function's defaults are the size in the library."""

import math

from graph_model.geometry import Outline, Placement, rectangle, turn
from tools.templates.symbol import Side, Symbol

_STUB = 0.3
"""How far a nozzle stands out from its shell."""


def pump() -> Symbol:
    """End suction, with its motor on a common baseplate."""
    symbol = Symbol("pump", 3.0, 1.3, "pump", tag_at=(0.55, 0.0), tag_room=(1.75, 0.8))
    symbol.shell(-1.25, -0.7, 0.4)
    symbol.box(-0.7, -0.1, -0.35, 0.1)
    symbol.box(-0.35, -0.4, 1.45, 0.4)
    symbol.nozzle("in", (-1.25, 0.0), "west")
    symbol.nozzle("out", (-0.975, 0.4), "north")
    return symbol


def exchanger(length: float = 5.5, diameter: float = 0.9, *, pull_out: bool = True) -> Symbol:
    """Shell and tube. The bundle is pulled from the channel end, on the left."""
    symbol = Symbol("exchanger", length, diameter + 2 * _STUB, "exchanger", tag_at=(0.4, 0.0))
    symbol.tag_room = length - 2.0, diameter
    end, radius = length / 2, diameter / 2
    symbol.shell(-end, end, radius)
    symbol.box(1.0 - end, -radius - 0.1, 1.12 - end, radius + 0.1)
    symbol.nozzle("tube-in", (0.6 - end, -radius), "south")
    symbol.nozzle("tube-out", (0.6 - end, radius), "north")
    symbol.nozzle("shell-in", (end - 0.7, radius), "north")
    symbol.nozzle("shell-out", (1.7 - end, -radius), "south")
    if pull_out:
        symbol.access_zones.append(_bundle_room(length, radius + _STUB))
    return symbol


def reboiler(length: float = 5.5, *, pull_out: bool = True, drained: bool = False) -> Symbol:
    """A kettle. Its `in` and `out` line up with a column's `draw` and `return`."""
    end = length / 2
    symbol = Symbol("reboiler", length, 2.0, "exchanger", tag_at=(0.8, 0.0), tag_room=(1.6, 1.4))
    symbol.shell(1.3 - end, end, 0.7)
    symbol.box(-end, -0.4, 1.0 - end, 0.4)
    symbol.box(1.0 - end, -0.5, 1.3 - end, 0.5)
    symbol.nozzle("in", (0.3, 0.7), "north")
    symbol.nozzle("out", (1.3, 0.7), "north")
    symbol.nozzle("steam", (0.5 - end, -0.4), "south")
    if drained:
        symbol.nozzle("condensate", (0.5 - end, 0.4), "north")
    if pull_out:
        symbol.access_zones.append(_bundle_room(length, 0.7))
    return symbol


def air_cooler(fans: int = 2) -> Symbol:
    """One bay, with a header box at each end."""
    end = 1.4 * fans + 0.4
    symbol = Symbol("air-cooler", 2 * (end + _STUB), 3.8, "air cooler", (0.0, -1.4), (2 * end - 0.8, 0.95))
    symbol.box(-end, -1.9, end, 1.9)
    for x in 0.4 - end, end - 0.4:
        symbol.line((x, -1.9), (x, 1.9))
    for fan in range(fans):
        hub = 1.8 - end + 2.8 * fan, 0.45
        symbol.circle(1.25, hub)
        for angle in 45, 135, 225, 315:
            blade = Placement(*hub, angle).outline_to_outer(((0.0, 0.0), (1.1, -0.2), (1.1, 0.2)))
            symbol.line(*blade, closed=True)
    symbol.nozzle("in", (-end, 0.0), "west")
    symbol.nozzle("out", (end, 0.0), "east")
    return symbol


def column(diameter: float = 2.2) -> Symbol:
    """With a platform round it. `draw` and `return` serve the reboiler."""
    symbol = _upright("column", "column", diameter, 0.7, {"feed": "west", "bottom": "south"})
    radius = diameter / 2
    reach = math.sqrt(radius**2 - 0.5**2)
    symbol.nozzle("top", (-0.5, reach), "north")
    symbol.nozzle("reflux", (0.5, reach), "north")
    symbol.nozzle("return", (reach, 0.5), "east")
    symbol.nozzle("draw", (reach, -0.5), "east")
    symbol.circle(radius + 0.55)
    _spokes(symbol, radius, radius + 0.55, 4)
    return symbol


def vertical_vessel(diameter: float = 2.0) -> Symbol:
    sides: dict[str, Side] = {"in": "west", "vent": "north", "out": "east"}
    return _upright("vertical-vessel", "vessel", diameter, _STUB, sides)


def horizontal_vessel(length: float = 5.0, diameter: float = 1.8) -> Symbol:
    """On two saddles."""
    symbol = Symbol("horizontal-vessel", length, diameter + 2 * _STUB, "vessel")
    symbol.tag_room = length - diameter / 2, diameter
    radius, saddle = diameter / 2, length / 2 - diameter / 4 - 0.9
    symbol.shell(-length / 2, length / 2, radius)
    for x in -saddle, saddle:
        for sign in 1, -1:
            symbol.box(x - 0.15, sign * radius, x + 0.15, sign * (radius + 0.15))
    symbol.nozzle("in", (-saddle - 0.55, radius), "north")
    symbol.nozzle("vent", (saddle + 0.55, radius), "north")
    symbol.nozzle("out", (saddle + 0.55, -radius), "south")
    return symbol


def tank(diameter: float = 7.0) -> Symbol:
    """With a cone roof."""
    symbol = _upright("tank", "tank", diameter, _STUB, {"in": "west", "out": "east"})
    symbol.circle(diameter / 2 - 0.15)
    _spokes(symbol, 0.33 * diameter, diameter / 2 - 0.15, 12)
    return symbol


def reactor(diameter: float = 2.4) -> Symbol:
    """Upright and insulated, on four lugs."""
    symbol = _upright("reactor", "reactor", diameter, 0.45, {"in": "west", "out": "east"})
    radius = diameter / 2
    symbol.circle(radius + 0.12)
    for angle in 45, 135, 225, 315:
        lug = rectangle(radius + 0.12, -0.2, radius + 0.6, 0.2)
        symbol.line(*Placement(0.0, 0.0, angle).outline_to_outer(lug), closed=True)
    return symbol


def heater(diameter: float = 4.6) -> Symbol:
    """Fired, vertical and cylindrical, with its ring of tubes."""
    symbol = _upright("heater", "heater", diameter, 0.4, {"in": "west", "out": "east", "fuel": "south"})
    radius = diameter / 2
    symbol.circle(radius - 0.15)
    for angle in range(0, 360, 20):
        x, y = turn((radius - 0.45, 0.0), angle + 10)
        symbol.circle(0.13, (round(x, 4), round(y, 4)))
    return symbol


def compressor() -> Symbol:
    """Centrifugal, with gearbox and motor on a skid."""
    symbol = Symbol("compressor", 6.4, 3.0, "compressor", tag_at=(1.6, 0.0), tag_room=(2.0, 2.0))
    symbol.box(-3.2, -1.25, 3.2, 1.25)
    symbol.line((-2.9, -0.95), (-1.0, -0.55), (-1.0, 0.55), (-2.9, 0.95), closed=True)
    symbol.box(-0.7, -0.6, 0.0, 0.6)
    symbol.box(0.3, -1.0, 2.9, 1.0)
    for x in -1.0, 0.0:
        symbol.box(x, -0.1, x + 0.3, 0.1)
    symbol.nozzle("in", (-2.5, 0.87), "north")
    symbol.nozzle("out", (-1.4, -0.63), "south")
    return symbol


def cartridge_filter() -> Symbol:
    """With a bolted cover."""
    symbol = _upright("filter", "vessel", 1.4, _STUB, {"in": "west", "out": "east"})
    symbol.circle(0.82)
    _spokes(symbol, 0.7, 0.82, 12)
    return symbol


def mixer() -> Symbol:
    """A stirred tank, with its drive on a bridge."""
    symbol = _upright("mixer", "vessel", 3.0, _STUB, {"in1": "west", "in2": "north", "out": "east"})
    symbol.circle(0.4)
    for sign in 1, -1:
        symbol.line((-1.43, sign * 0.45), (1.43, sign * 0.45))
        symbol.line((sign * 0.4, 0.0), (sign * 1.1, -0.2), (sign * 1.1, 0.2), closed=True)
    return symbol


def conveyor() -> Symbol:
    symbol = Symbol("conveyor", 8.0, 1.2, ports={"in": (-4.0, 0.0), "out": (4.0, 0.0)})
    symbol.box(-4.0, -0.6, 4.0, 0.6)
    symbol.box(-3.8, -0.45, 3.8, 0.45)
    for x in -3.2, -2.4, 2.2, 3.0:
        symbol.line((x, -0.3), (x + 0.3, 0.0), (x, 0.3))
    return symbol


def hopper() -> Symbol:
    symbol = Symbol("hopper", 3.0, 3.0, ports={"in": (-1.5, 0.0), "out": (1.5, 0.0)})
    throat = rectangle(-0.4, -0.4, 0.4, 0.4)
    for outline in symbol.footprint, throat:
        symbol.line(*outline, closed=True)
    for rim, foot in zip(symbol.footprint, throat, strict=True):
        symbol.line(rim, foot)
    return symbol


def skid() -> Symbol:
    """A package unit, with room for an operator in front."""
    symbol = Symbol("skid", 5.0, 2.4, access_zones=[rectangle(-2.2, -2.4, 2.2, -1.2)])
    symbol.box(-2.2, -1.2, 2.2, 1.2)
    symbol.box(-2.05, -1.05, 2.05, 1.05)
    symbol.nozzle("in", (-2.2, 0.5), "west")
    symbol.nozzle("utility", (-2.2, -0.5), "west")
    symbol.nozzle("out", (2.2, 0.5), "east")
    return symbol


def library() -> list[Symbol]:
    machines = pump(), compressor(), cartridge_filter(), mixer(), conveyor(), hopper(), skid()
    vessels = column(), vertical_vessel(), horizontal_vessel(), tank(), reactor()
    return [*machines, *vessels, exchanger(), reboiler(), air_cooler(), heater()]


def _upright(name: str, kind: str, diameter: float, stub: float, nozzles: dict[str, Side]) -> Symbol:
    """A round shell with a nozzle at the middle of each given side."""
    size, radius = round(diameter + 2 * stub, 3), diameter / 2
    symbol = Symbol(name, size, size, kind, tag_room=(0.97 * diameter, diameter / 3))
    symbol.circle(radius)
    angles = {"east": 0, "north": 90, "west": 180, "south": 270}
    for port, side in nozzles.items():
        symbol.nozzle(port, turn((radius, 0.0), angles[side]), side)
    return symbol


def _bundle_room(length: float, half_width: float) -> Outline:
    """The bundle is a metre shorter than the whole."""
    return rectangle(1.0 - 1.5 * length, -half_width, -length / 2, half_width)


def _spokes(symbol: Symbol, inner: float, outer: float, count: int) -> None:
    for number in range(count):
        angle = 360 * (number + 0.5) / count
        symbol.line(turn((inner, 0.0), angle), turn((outer, 0.0), angle))
