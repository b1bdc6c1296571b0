"""The names of a spec's attributes, and the other headings that people give them."""

import difflib
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Literal

from graph_model.names import name_key
from graph_model.specs.units import priced_length, without_unit

Element = Literal["graph", "node", "edge", "port", "corner", "price"]

AREAS = ("keep_outs", "aisles", "racks", "obstacles", "walls")
"""Walls are open lines; the others are closed outlines."""
NUMERIC = frozenset(
    {"cost", "structure_cost", "move_cost", "distance", "distance_x", "distance_y", "clearance", "price"}
    | {"width", "depth", "x", "y", "dx", "dy", "rotation", "site_width", "site_depth", "land_cost"}
    | {"access_width", "rack_distance", "direct_limit"}
)
LATER_RULES: Mapping[Element, tuple[str, ...]] = {
    "graph": ("access_width", "direct_limit", "classes", "regions"),
    "node": ("access_width", "rack_distance", "in_region", "in_row", "rigid_group"),
    "edge": ("via_rack",),
}
"""Names that were free for the user's own data in format 1."""
CLASS_ATTRIBUTES = (
    *LATER_RULES["node"],
    *("rotations", "move_cost", "fixed", "optional", "width", "depth", "ports", "access_zones"),
)
SERVICE_ATTRIBUTES = ("kind", "cost", "points", "via_rack")
"""Those of a rack or a header. On a facility they are the user's own data."""
NOTES = frozenset({"title", "description", "comment", "comments", "note", "notes", "remark", "remarks"})
"""Headings that nobody expects to change the layout."""
_PORT_WORDS = (
    *("port", "nozzle", "nozzle no", "nozzle number", "nozzle id", "port name", "nozzle tag", "noz"),
    "stutzen",
)
FACILITY_WORDS = (
    *("tag", "equipment tag", "equipment no", "equipment number", "equipment id", "tag no", "tag number"),
    *("equipment tag no", "equipment tag number", "equip tag no", "item tag", "tag nr", "tag id"),
    *("equipment", "equip", "equip no", "equip tag", "eq", "facility", "node", "item", "item no"),
    *("eqpt no", "eq no", "asset tag", "machine no", "machine id", "machine", "apparat", "设备位号", "位号"),
)


def _at_end(ends: Iterable[str], words: Iterable[str]) -> tuple[str, ...]:
    return tuple(heading for word in words for end in ends for heading in (f"{end} {word}", f"{word} {end}"))


_FROM, _TO = ("source", "from", "origin", "von"), ("target", "to", "destination", "dest", "nach")
_OTHER_ENDS = ("line", "line no", "line number", "pipe", "equipment or line", "equipment/line", "location")
_LINE_NUMBERS = (
    *("line no", "line number", "line nr", "line id", "line tag", "line name", "line", "pipe no"),
    *(
        "line num",
        "line designation",
        "line ref",
        "line tag no",
        "full line number",
        "pipe number",
        "pipe id",
    ),
    *("pipeline no", "pipeline number", "pipeline", "pipe tag", "leitung", "leitungsnummer", "leitung nr"),
    *("leitungs nr", "rohrleitung", "ligne", "línea", "管道号", "管线号", "管道编号"),
)
_COSTS = (
    *("cost per m", "cost per metre", "cost per meter", "cost/m", "unit cost", "pipe cost", "unit price"),
    *("kosten", "coût", "coste", "costo", "单价"),
)

_HEADINGS: Mapping[Element, Mapping[str, tuple[str, ...]]] = {
    # After each name come its other headings, the likeliest first.
    "graph": {
        "plotplan_format": (),
        "name": (),
        "clearance": ("min clearance", "minimum clearance"),
        "land_cost": ("land price",),
        "site_width": (),
        "site_depth": (),
        "site_outline": (),
        "site_frame": (),
        **dict.fromkeys(AREAS, ()),
        "spacing_table": (),
        **dict.fromkeys(LATER_RULES["graph"], ()),
    },
    "node": {
        "id": FACILITY_WORDS,
        **dict.fromkeys(("width", "depth", "ports", "access_zones", "x", "y", "rotation", "tie_in"), ()),
        **dict.fromkeys(("optional", "move_cost", "attributes"), ()),
        "fixed": ("is fixed", "fixed position", "fixed y/n"),
        "rotations": ("allowed rotations",),
        "class": ("equipment class", "spacing class"),
        **dict.fromkeys(LATER_RULES["node"], ()),
    },
    "edge": {
        "source": (
            *(*_at_end(_FROM, FACILITY_WORDS), *_FROM, *_at_end(_FROM, _OTHER_ENDS)),
            *("equipment a", "equipment 1", "de", "desde", "van", "起点"),
        ),
        "target": (
            *(*_at_end(_TO, FACILITY_WORDS), *_TO, *_at_end(_TO, _OTHER_ENDS)),
            *("equipment b", "equipment 2", "vers", "hasta", "naar", "终点"),
        ),
        "source_port": _at_end(_FROM, _PORT_WORDS),
        "target_port": _at_end(_TO, _PORT_WORDS),
        "cost": _COSTS,
        "name": _LINE_NUMBERS,
        **dict.fromkeys(("cluster", "structure", "structure_cost", "kind"), ()),
        **dict.fromkeys(("distance", "distance_x", "distance_y", "via_rack", "attributes"), ()),
    },
    "port": {"id": FACILITY_WORDS, "port": (*_PORT_WORDS, "name"), "dx": ("x",), "dy": ("y",)},
    "corner": {"outline": (), "number": ("no",), "name": (), "x": (), "y": ()},
    "price": {
        "price": ("cost", *_COSTS, "rate", "preis", "weight"),
        "rating": ("closeness",),
        "distance": (),
    },
}

_STATUS = (
    "(line|rev|revision)?(status|state|remarks?|comments?|notes?|action)|rev|revision|bemerkung(en)?|备注"
)
_PIPE = {
    "size": "(line|pipe|piping)?(nom|nominal)?(line|pipe)?(size|diameter|diam?|bore|dn|nps|nb)(dn|nps|nb)?"
    "|ø|nennweite|管径|公称直径",
    "pipe_class": "(line|pipe|piping)?(material)?(class|spec|specification)|rohrklasse|管道等级",
}
_DESCRIPTIONS: Mapping[Element, Mapping[str, str]] = {
    # The user's own columns that tell us something, as patterns. They pass through all the same.
    "node": {
        "length": "(overall|shell|tt)?(length|len|l)(tt|height|h)?|heightlength|länge|长度?",
        "breadth": "(overall)?(w|b|breadth)|overallwidth|breite|宽度?",
        "height": "(overall)?(height|h)|höhe|高度?",
        "diameter": "(overall|outer|outside|shell)?(diameter|diam?|d|od|ø)|durchmesser|直径",
        "dimensions": "(overall)?(dimensions?|dims|size|footprint|abmessung(en)?|外形尺寸)?"
        "((l|w|b|d|h|ø|dia|length|width|depth|height|diameter)(x(l|w|b|d|h|length|width|depth|height)){1,2})?",
        "orientation": "orientation|hv|vh|horizontalvertical",
        "unit": "units?|uom",
        "kind": "kind",
        "cost": "(unit)?cost(eur|usd|gbp)?(per)?(m|metre|meter|ft|foot)?",
        "points": "points",
        "via_rack": "viarack",
        "status": _STATUS,
    },
    "edge": {
        **_PIPE,
        "separation": "(min|minimum|required|safety)?(separation|spacing)(distance)?"
        "|(min|minimum|required|safety)(distance|gap|clearance)|mindestabstand",
        "status": _STATUS,
    },
    "price": _PIPE,
}

_REMARK = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$|(?<=cost) +([^\s/]+/(?:m|ft))\s*$", re.IGNORECASE)
_CURRENCY = r"(?:[a-z]{0,2}[$€£¥₹]|eur|euros?|usd|gbp|chf|cad|aud|sek|nok|dkk|pln|inr|cny|rmb|jpy|zar|元)"
_MONEY = re.compile(
    rf"(?:(?:unit|pipe|piping|line|installed)[ _])?(cost|price|rate|kosten|preis)?[ _,(\[]*({_CURRENCY})?"
)
_LAST_RANK = 10_000


def remark(heading: str) -> str:
    """What stands in brackets at the end of a heading, usually its unit; or the EUR/m of `Cost EUR/m`."""
    found = _REMARK.search(heading)
    return name_key(found[1] or found[2] or "") if found else ""


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """The form in which headings match: letters and digits only, without a remark in brackets."""
    return re.sub(
        r"[\W_]+", "", name_key(_REMARK.sub("", heading.replace("\uff08", "(").replace("\uff09", ")")))
    )


PORT_KEYS = frozenset(map(heading_key, _PORT_WORDS))
_RANKED_NAMES = {
    element: {
        heading_key(heading): (rank, name)
        for name, others in headings.items()
        for rank, heading in reversed(list(enumerate((name, *others))))
    }
    for element, headings in _HEADINGS.items()
}
ELEMENTS = tuple(_HEADINGS)


def is_rule(element: Element, name: str) -> bool:
    """Whether it is an attribute of ours, rather than a description that passes through."""
    return name in _HEADINGS[element]


def all_names(element: Element) -> list[str]:
    return [*_HEADINGS[element], *_DESCRIPTIONS.get(element, ())]


@lru_cache(maxsize=4096)
def ranked_name(element: Element, heading: str) -> tuple[int, str] | None:
    """Our name for a heading, after its rank among the headings for that name."""
    if element == "edge" and heading in ("Name", "NAME"):
        return len(_LINE_NUMBERS) + 1, "name"  # beside a line number, it is the fluid's or a description
    if ranked := _RANKED_NAMES[element].get(heading_key(heading)):
        return ranked
    if element in ("edge", "price") and _is_money_by_length(name_key(heading)):
        return _LAST_RANK, "cost" if element == "edge" else "price"
    ranked = _RANKED_NAMES[element].get(heading_key(without_unit(heading)))
    return (_LAST_RANK, ranked[1]) if ranked and ranked[1] in NUMERIC - {"cost", "price"} else None


def _is_money_by_length(heading: str) -> bool:
    """`EUR/m`, `Price per ft` or `Cost USD`, but not `Insulation cost/m` or a bare `Price`."""
    start = _MONEY.match(heading)
    if start is None or not (start[1] or start[2]):
        return False
    rest = heading[start.end() :].strip(" _)]")
    return bool(re.match("/|per|pro|je", rest) and priced_length(rest)) or (not rest and start[1] == "cost")


def attribute_name(element: Element, heading: str) -> str | None:
    """Our name for a heading, or None for one of the user's own."""
    ranked = ranked_name(element, heading)
    return ranked[1] if ranked else None


@lru_cache(maxsize=4096)
def described_name(element: Element, heading: str) -> str | None:
    """What one of the user's own headings tells of: a line's size, a vessel's diameter, a row's status."""
    bare = re.sub(r"[(\[\uff08].*?[)\]\uff09]", " ", heading)
    key = heading_key(without_unit(re.sub("[\u00d7*]", "x", bare)))
    patterns = _DESCRIPTIONS.get(element, {})
    return next((name for name, pattern in patterns.items() if key and re.fullmatch(pattern, key)), None)


@lru_cache(maxsize=4096)
def resembled_name(element: Element, heading: str) -> str | None:
    """The attribute that one of the user's own headings may have been meant as."""
    key = heading_key(heading)
    names = {heading_key(name): name for name in _HEADINGS[element] if name != "attributes"}
    # A user's own 'Region' or 'Distance' is no slip of the hand.
    names = {
        known: name
        for known, name in names.items()
        if name not in LATER_RULES.get(element, ()) or key not in name.split("_")
    }
    if element == "edge":
        names |= {"fromport": "source_port", "toport": "target_port"}
        names |= {"fromnozzle": "source_port", "tonozzle": "target_port"}
    if close := difflib.get_close_matches(key, names, n=1, cutoff=0.8):
        return names[close[0]]
    if swapped := [name for known, name in names.items() if sorted(known) == sorted(key)]:
        return swapped[0]
    if element == "edge" and (key in ("weight", "flow") or re.search("cost|price", key)):
        return "cost"
    if element == "edge" and re.search("nozzle|^port", key):
        return "source_port"
    return None


def proper_element(heading: str) -> Element | None:
    """Where a rule belongs, if the heading names one that is easily put in the wrong place."""
    homes: dict[str, Element] = {"clearance": "graph", "cluster": "edge", "structurecost": "edge"}
    homes["directlimit"] = "graph"
    homes |= dict.fromkeys(("fixed", "optional", "rotations", "movecost"), "node")
    return homes.get(heading_key(heading))
