"""A naphtha hydrotreater with its stripper and splitter. The sizes, prices and distances are invented."""

from dxf_bridge.conventions import Layer
from graph_model.geometry import rectangle
from graph_model.problem import Near
from graph_model.services import Rack
from tools.templates import catalogue
from tools.templates.areas import Area, caption
from tools.templates.example import Example, Item
from tools.templates.process_lines import HEADERS, PUMPS, RACK, process_lines
from tools.templates.sheet import Sheet

_ABOUT = """\
A naphtha hydrotreater: 35 facilities, a pipe rack, 6 utility headers and 3 process choices.

The drawing is a first draft that keeps every rule: long lines ride the rack, pumps stand in
pairs beside it, tanks stay in the tank farm, and a vehicle can reach what needs maintenance.
The search places the rack too, and chooses between reactors in series or in parallel, a large
air cooler or a small one with a trim cooler, and a preheated or a cold stripper feed. What a
choice does not need is parked beside the site. All sizes, prices and distances are invented.

    plotplan optimize plant.dxf process.json -o optimized.dxf
"""
_CLUSTERS = {
    "reactors": {"series": 0.0, "parallel": 2000.0},
    "effluent cooling": {"large air cooler": 14000.0, "small air cooler and trim": 9000.0},
    "stripper feed": {"preheated": 6000.0, "cold": 12000.0},
}
_CLASSES: dict[str, dict[str, object]] = {
    "pump": {"access_width": 2.5, "rack_distance": 1.5},
    "exchanger": {"access_width": 2.5, "rack_distance": 12},
    "air cooler": {"access_width": 2.5, "rack_distance": 12},
    "column": {"access_width": 2.5, "rack_distance": 8},
    "vessel": {"rack_distance": 12},
    "reactor": {"access_width": 4},
    "compressor": {"access_width": 4, "rack_distance": 12},
    "heater": {"access_width": 4},
    "tank": {"access_width": 4, "in_region": "TANK FARM"},
}
_ORDINARY = "pump", "exchanger", "air cooler", "column", "vessel"
_DISTANCES: dict[str, dict[str, float]] = {
    "column": {"column": 3},
    "compressor": dict.fromkeys((*_ORDINARY, "reactor"), 3),
    "heater": dict.fromkeys(_ORDINARY, 8) | {"reactor": 4, "compressor": 12},
    "tank": dict.fromkeys(_ORDINARY, 6) | {"reactor": 10, "compressor": 10, "heater": 15, "tank": 3},
}
_LEGEND = {
    Layer.EQUIPMENT: "Equipment",
    Layer.FOOTPRINT: "Footprint",
    Layer.PIPE: "Pipe",
    Layer.TIE_IN: "Tie-in, nozzle",
    Layer.NEW_RACK: "Pipe rack",
    Layer.AISLE: "Road",
    Layer.ACCESS_WAY: "Access way",
    Layer.REGION: "Tank farm",
}


def process_plant() -> Example:
    remarks = "Plot plan", "Invented example; not for construction", "Dimensions in metres"
    return Example(
        name="process-plant",
        about=_ABOUT,
        sheet=Sheet(rectangle(0, 0, 82, 52), "NAPHTHA HYDROTREATER", remarks, _LEGEND, before=3),
        items=[*_north_of_the_rack(), *_south_of_the_rack(), *_tanks_and_options()],
        connections=process_lines(),
        clusters=_CLUSTERS,
        clearance=1.5,
        areas=[
            Area(Layer.AISLE, rectangle(0, 0, 82, 5), caption("SOUTH ROAD", 32, 2.5)),
            Area(Layer.AISLE, rectangle(0, 47, 82, 52), caption("NORTH ROAD", 32, 49.5)),
            Area(Layer.AISLE, rectangle(63, 5, 68, 47), caption("ROAD", 65.5, 44)),
        ],
        tie_ins={f"TP-{each.name}": (0, round(24 + 0.8 * place, 1)) for place, each in enumerate(HEADERS)},
        classes=_CLASSES,
        class_distances=_DISTANCES,
        racks=[Rack(RACK, 6, 900, ((0, 26), (71, 26)))],
        headers=HEADERS,
        direct_limit=12,
        nears=[Near(f"{each}A", f"{each}B", 2) for each in PUMPS],
        regions={"TANK FARM": rectangle(68.5, 5.5, 81.5, 46.5)},
    )


def _north_of_the_rack() -> list[Item]:
    """The feed comes from the tank farm, and the heater is at the far end."""
    drum = catalogue.horizontal_vessel(5.5, 2.0)
    return [
        Item("H-101", "Charge heater", catalogue.heater(), 7.5, 37.5, 90),
        Item("R-101", "Reactor", catalogue.reactor(), 16, 41),
        Item("R-102", "Reactor", catalogue.reactor(), 21, 41),
        Item(
            "E-101", "Feed/effluent exchanger", catalogue.exchanger(6.0, 1.1, pull_out=False), 19.1, 33.5, 270
        ),
        Item("EA-101L", "Effluent air cooler, large", catalogue.air_cooler(3), 27, 33.5, optional=True),
        Item("V-102", "Separator", drum, 35.5, 33.5, 90),
        Item("V-103", "Knock-out drum", catalogue.vertical_vessel(), 35.5, 40),
        Item("K-101", "Recycle compressor", catalogue.compressor(), 43.5, 40),
        Item("V-101", "Feed surge drum", drum, 52.5, 36),
        Item("F-101", "Feed filter", catalogue.cartridge_filter(), 58, 36, 180),
        *_pumps("P-101", "Feed pump", 57, 31, 270),
        *_pumps("P-102", "Charge pump", 50.5, 31, 270),
    ]


def _south_of_the_rack() -> list[Item]:
    """The products go towards the tank farm."""
    drum, small = catalogue.horizontal_vessel(4.5, 1.6), catalogue.exchanger(4.5, pull_out=False)
    kettles = [catalogue.reboiler(length, pull_out=False, drained=True) for length in (4.5, 5.5)]
    return [
        Item("E-104", "Stripper condenser", small, 16.5, 12),
        Item("V-104", "Stripper reflux drum", drum, 15, 16.5, 180),
        Item("C-101", "Stripper", catalogue.column(2.0), 22, 16),
        Item("E-103", "Stripper reboiler", kettles[0], 26.7, 15.2, 90),
        Item("E-102", "Stripper feed/bottoms exchanger", small, 25, 21, optional=True),
        Item("C-102", "Splitter", catalogue.column(2.6), 35, 15.5),
        Item("E-105", "Splitter reboiler", kettles[1], 40, 14.7, 90),
        Item("EA-102", "Splitter condenser", catalogue.air_cooler(2), 46.5, 15.5),
        Item("V-105", "Splitter reflux drum", drum, 54, 16.5, 180),
        Item("E-107", "Product cooler", small, 59, 19.5, 90),
        *_pumps("P-103", "Stripper reflux pump", 13.5, 21, 90),
        *_pumps("P-104", "Splitter reflux pump", 45.5, 21, 90),
        *_pumps("P-105", "Splitter bottoms pump", 33.5, 21, 90),
    ]


def _tanks_and_options() -> list[Item]:
    return [
        Item("TK-101", "Feed tank", catalogue.tank(8.0), 75.3, 36, 180),
        Item("TK-102", "Light naphtha tank", catalogue.tank(6.0), 74.3, 19.6),
        Item("TK-103", "Heavy naphtha tank", catalogue.tank(7.0), 74.8, 9.4),
        Item("EA-101S", "Effluent air cooler, small", catalogue.air_cooler(2), 90, 49.5, optional=True),
        Item(
            "E-106", "Effluent trim cooler", catalogue.exchanger(4.5, pull_out=False), 90, 44.5, optional=True
        ),
    ]


def _pumps(tag: str, duty: str, x: float, y: float, rotation: float) -> list[Item]:
    return [
        Item(f"{tag}A", duty, catalogue.pump(), x, y, rotation, row=tag),
        Item(f"{tag}B", f"{duty}, spare", catalogue.pump(), x + 3, y, rotation, row=tag),
    ]
