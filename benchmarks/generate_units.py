"""Write an invented process unit, with a rack, headers, rows and access, like those in tests/cases/units.

python -m benchmarks.generate_units unit.json --sections 3 --seed 7
"""

import argparse
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import Any

from graph_model.errors import Diagnostics, InputError, PlotplanError
from graph_model.geometry import Outline, Placement, Point, rectangle
from graph_model.problem import Connection, Facility, Near, Problem, Site, SpacingTable
from graph_model.services import Header, Rack
from graph_model.specs.write import write_spec

SIZES = {
    "TK": ("tank", (6, 9), None),
    "C": ("column", (2.5, 4), None),
    "R": ("reactor", (3, 4), None),
    "H": ("heater", (5, 7), None),
    "V": ("vessel", (4.5, 6.5), (2, 3)),
    "E": ("exchanger", (4, 7), (1, 2)),
    "EA": ("exchanger", (7.5, 10), (3, 3.5)),
    "K": ("compressor", (5.5, 7), (3, 4)),
    "P": ("pump", (2, 3), (1, 1)),
}
"""By the letters of the tag: the class, and the ranges of the width and, unless it is square, the depth."""
RACK_DISTANCES = {"pump": 1.5, "exchanger": 9, "column": 7, "vessel": 10, "reactor": 12, "compressor": 8}
SPACINGS = {
    "column": {"column": 3},
    "reactor": {"reactor": 2},
    "compressor": {"pump": 4, "exchanger": 3, "column": 4, "vessel": 3, "reactor": 5, "compressor": 3},
    "heater": {
        "pump": 10,
        "exchanger": 8,
        "column": 10,
        "vessel": 10,
        "reactor": 4,
        "compressor": 12,
        "heater": 6,
    },
    "tank": {
        "pump": 4,
        "exchanger": 6,
        "column": 8,
        "vessel": 6,
        "reactor": 10,
        "compressor": 10,
        "heater": 15,
        "tank": 3,
    },
}
MAINS = {"CWS": 260, "CWR": 260, "STEAM": 220, "CONDENSATE": 120, "FUEL": 110, "FLARE": 380}
"""Cost per metre."""
RACK, TANK_FARM, FARM_LENGTH = "RACK", "tank farm", 14


def generate_unit(sections: int = 3, *, seed: int = 1) -> Problem:
    """Two tanks, and about ten facilities for each section: a reaction loop or a distillation."""
    if sections < 1:
        raise InputError("a unit needs at least one section")
    chance = Random(f"unit {sections} {seed}")
    unit = _Flowsheet(chance, chance.choice((2, 2.5, 2.5, 3)), chance.choice((3.5, 4, 4, 5)))
    outlet = f"{unit.add('TK')}.out"
    for number in range(sections):
        reacts = number % 3 == 0 and sections > 1 and chance.random() < 0.85
        outlet = unit.reaction(outlet) if reacts else unit.distillation(outlet)
    unit.pipe(outlet, f"{unit.add('TK')}.in", 190)
    return replace(_on_a_site(chance, unit), name=f"unit-{len(unit.facilities)}-seed-{seed}")


@dataclass
class _Flowsheet:
    """An end of a pipe is written TAG.port, or is the name of a header."""

    chance: Random
    forklift: float
    crane: float
    facilities: dict[str, Facility] = field(default_factory=dict)
    lines: list[Connection] = field(default_factory=list)
    nears: list[Near] = field(default_factory=list)
    clusters: dict[str, dict[str, float]] = field(default_factory=dict)

    def add(self, letters: str, **settings: Any) -> str:
        kind, widths, depths = SIZES[letters]
        width = self._length(*widths)
        depth = self._length(*depths) if depths else width
        number = 101 + len({tag.rstrip("ABC") for tag in self.facilities if tag.startswith(f"{letters}-")})
        is_light = kind in ("pump", "exchanger", "column")
        facility = Facility(
            f"{letters}-{number}",
            width,
            depth,
            _ports(letters, width / 2, depth / 2),
            equipment_class=kind,
            access_width=0.0 if kind == "vessel" else self.forklift if is_light else self.crane,
            rack_distance=RACK_DISTANCES.get(kind),
            region=TANK_FARM if kind == "tank" else None,
            **settings,
        )
        self.facilities[facility.tag] = facility
        return facility.tag

    def pipe(self, source: str, target: str, usual_cost: float, *structure: str) -> None:
        (first, _, outlet), (second, _, inlet) = source.partition("."), target.partition(".")
        cost = round(usual_cost * self.chance.uniform(0.75, 1.25), -1)
        line = Connection(first, second, cost, outlet or None, inlet or None)
        self.lines.append(replace(line, cluster=structure[0], structure=structure[1]) if structure else line)

    def serve(self, tag: str, supply: str, back: str, *structure: str) -> None:
        self.pipe(supply, f"{tag}.u-in", 125, *structure)
        self.pipe(f"{tag}.u-out", back, 105, *structure)

    def pumps(self, source: str, target: str) -> None:
        """A pump and its spare, or now and then two spares."""
        pump = self.facilities.pop(self.add("P"))
        tags = [pump.tag + letter for letter in ("ABC" if self.chance.random() < 0.15 else "AB")]
        for tag in tags:
            self.facilities[tag] = replace(pump, tag=tag, row=f"pumps {pump.tag[2:]}")
            self.pipe(source, f"{tag}.in", 200)
            self.pipe(f"{tag}.out", target, 115)
        self.nears += [Near(*pair, 1.5) for pair in pairwise(tags)]

    def reaction(self, feed: str) -> str:
        drum, preheater, cooler, separator, heater, reactor, compressor = map(self.add, "VEEVHRK")
        self.pipe(feed, f"{drum}.in", 200)
        self.pumps(f"{drum}.out", f"{preheater}.in")
        self.pipe(f"{preheater}.out", f"{heater}.in", 880)
        self.pipe(f"{heater}.out", f"{reactor}.in", 1300)
        self.pipe(f"{reactor}.out", f"{preheater}.u-in", 1200)
        self.pipe(f"{preheater}.u-out", f"{cooler}.in", 560)
        self.pipe(f"{cooler}.out", f"{separator}.in", 440)
        self.pipe(f"{separator}.vent", f"{compressor}.in", 430)
        self.pipe(f"{compressor}.out", f"{preheater}.in", 380)
        self.pipe("FUEL", f"{heater}.fuel", 90)
        for vessel, cooled in (drum, cooler), (separator, compressor):
            self.pipe(f"{vessel}.vent", "FLARE", 150)
            self.serve(cooled, "CWS", "CWR")
        return f"{separator}.out"

    def distillation(self, feed: str) -> str:
        column, reboiler, drum = map(self.add, "CEV")
        self.pipe(feed, f"{column}.in", 230)
        self.pipe(f"{column}.bottom", f"{reboiler}.in", 450)
        self.pipe(f"{reboiler}.out", f"{column}.boil", 610)
        self.serve(reboiler, "STEAM", "CONDENSATE")
        self.nears.append(Near(column, reboiler, 2.0))
        if self.chance.random() < 0.2:
            self._on_one_skid(column, reboiler)
        self.pipe(f"{drum}.vent", "FLARE", 135)
        cluster = f"condenser of {column}"
        self.clusters[cluster] = {"water": 0.0, "air": self.chance.choice((500.0, 1500.0, 3000.0))}
        for structure, letters in ("water", "E"), ("air", "EA"):
            condenser = self.add(letters, optional=True)
            self.pipe(f"{column}.top", f"{condenser}.in", 540, cluster, structure)
            self.pipe(f"{condenser}.out", f"{drum}.in", 270, cluster, structure)
            if structure == "water":
                self.serve(condenser, "CWS", "CWR", cluster, structure)
        self.pumps(f"{drum}.out", f"{column}.top")
        cooler = self.add("E")
        self.pumps(f"{column}.bottom", f"{cooler}.in")
        self.serve(cooler, "CWS", "CWR")
        return f"{cooler}.out"

    def _on_one_skid(self, *tags: str) -> None:
        """Side by side, a metre apart, and drawn off the site."""
        x, y = -20.0 * len(self.facilities), -20.0
        for each in (self.facilities[tag] for tag in tags):
            start = Placement(x, y + each.depth / 2)
            self.facilities[each.tag] = replace(each, start=start, rigid_group=f"skid of {tags[0]}")
            y += each.depth + 1

    def _length(self, least: float, most: float) -> float:
        return self.chance.randint(round(2 * least), round(2 * most)) / 2


def _ports(letters: str, x: float, y: float) -> dict[str, Point]:
    """`x` and `y` are half the width and half the depth."""
    near_end = x - 0.5
    ports: dict[str, dict[str, Point]] = {
        "TK": {"in": (0, y), "out": (-x, 0)},
        "C": {"in": (-x, 0), "top": (0, y), "bottom": (0, -y), "boil": (x, 0)},
        "H": {"in": (-x, 0), "out": (x, 0), "fuel": (0, -y)},
        "V": {"in": (-near_end, y), "out": (near_end, -y), "vent": (near_end, y)},
        "E": {"in": (near_end, y), "out": (-near_end, -y), "u-in": (near_end, -y), "u-out": (-near_end, y)},
        "K": {"in": (-near_end, y), "out": (-near_end, -y), "u-in": (near_end, -y), "u-out": (near_end, y)},
        "P": {"in": (-x, 0), "out": (-near_end, y)},
    }
    return ports.get(letters, {"in": (-x, 0), "out": (x, 0)})


def _on_a_site(chance: Random, unit: _Flowsheet) -> Problem:
    """Drawn along x with its tie-ins on the left and its tank farm on the right, then mirrored and turned."""
    length = FARM_LENGTH + round(chance.uniform(1.6, 2.0) * len(unit.facilities)) + 2
    depth, road = chance.randint(42, 52), chance.choice((5, 5, 6))
    is_mirrored, is_along_y = chance.random() < 0.5, chance.random() < 0.4

    def turned(outline: Outline) -> Outline:
        mirrored = tuple((length - x if is_mirrored else x, y) for x, y in outline)
        return tuple((y, x) if is_along_y else (x, y) for x, y in mirrored)

    headers = {
        name: Header(
            name, round(cost * chance.uniform(0.8, 1.2), -1), RACK if chance.random() < 0.9 else None
        )
        for name, cost in MAINS.items()
        if any(name in (line.source, line.target) for line in unit.lines)
    }
    first = depth // 2 + chance.choice((-4, -2, 0, 0, 2)) - 1.25
    places = turned(tuple((0.0, first + number / 2) for number in range(len(headers))))
    tie_ins = [
        Facility(f"TP-{name}", 0, 0, fixed=True, start=Placement(*at))
        for name, at in zip(headers, places, strict=True)
    ]
    supplies = [Connection(f"TP-{name}", name, header.cost) for name, header in headers.items()]
    branches = [line for line in unit.lines if {line.source, line.target} & headers.keys()]
    return Problem(
        _site(chance, length, depth, road).transformed(turned),
        unit.facilities | {each.tag: each for each in tie_ins},
        tuple(line for line in unit.lines if line not in branches),
        unit.clusters,
        clearance=1.0,
        spacing_table=SpacingTable({(a, b): gap for a, row in SPACINGS.items() for b, gap in row.items()}),
        racks={RACK: Rack(RACK, chance.choice((4, 5, 5, 6)), chance.randrange(600, 1300, 100))},
        headers=headers,
        branches=(*branches, *supplies),
        direct_limit=chance.choice((10, 12, 12, 15)),
        nears=tuple(unit.nears),
    )


def _site(chance: Random, length: int, depth: int, road: int) -> Site:
    """Roads run along both sides; or along one, with a corner of the other side missing or kept out."""
    farm = length - FARM_LENGTH
    site = Site(
        rectangle(0, 0, length, depth),
        aisles=(rectangle(0, 0, length, road), rectangle(0, depth - road, length, depth)),
        regions={TANK_FARM: rectangle(farm, road, length, depth - road)},
    )
    notch_x, notch_y = length // 4, depth - 9
    notched = (0, 0), (length, 0), (length, depth), (notch_x, depth), (notch_x, notch_y), (0, notch_y)
    one_road = replace(site, aisles=site.aisles[:1])
    kept_out = replace(one_road, keep_outs=(rectangle(0, notch_y, notch_x, depth),))
    return chance.choice((site, site, site, replace(one_road, outline=notched), kept_out))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the spec to write, in the format of its extension")
    parser.add_argument("--sections", type=int, default=3, help="each has about ten facilities")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    try:
        write_spec(generate_unit(arguments.sections, seed=arguments.seed), arguments.output, Diagnostics())
    except PlotplanError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
