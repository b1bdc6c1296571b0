"""The layer and attribute names that carry meaning, and the user's own names for them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fnmatch import fnmatchcase
from functools import cached_property

from graph_model.errors import Diagnostics
from graph_model.names import find_name, name_key, suggestion

TAG_ATTRIBUTE = "TAG"
PORT_PREFIX = "PORT_"
FORBIDDEN_IN_NAMES = '<>/\\":;?*|=`,'
"""AutoCAD refuses a drawing with one of these in the name of a layer or a block."""
_FIRST_LINE = "_001"
"""Before R2018, each line of a multi-line attribute is an attribute, numbered so."""


class Layer(StrEnum):
    SITE = "PP_SITE"
    EQUIPMENT = "PP_EQUIPMENT"
    FIXED = "PP_FIXED"
    TAG = "PP_TAG"
    FOOTPRINT = "PP_FOOTPRINT"
    PORT = "PP_PORT"
    ACCESS = "PP_ACCESS"
    TIE_IN = "PP_TIEIN"
    KEEP_OUT = "PP_KEEPOUT"
    AISLE = "PP_AISLE"
    RACK = "PP_RACK"
    NEW_RACK = "PP_NEW_RACK"
    REGION = "PP_REGION"
    OBSTACLE = "PP_OBSTACLE"
    PIPE = "PP_PIPE"
    NOTE = "PP_NOTE"
    TEE = "PP_TEE"
    ACCESS_WAY = "PP_ACCESS_WAY"
    RECORD = "PP_RECORD"


FACILITY_LAYERS = frozenset({Layer.EQUIPMENT, Layer.FIXED})
AREA_LAYERS = frozenset({Layer.KEEP_OUT, Layer.AISLE, Layer.RACK})
PLANT_LAYERS = AREA_LAYERS | {Layer.SITE, Layer.OBSTACLE, Layer.TIE_IN, Layer.REGION, Layer.NEW_RACK}
OUTPUT_LAYERS = frozenset({Layer.PIPE, Layer.NOTE, Layer.TEE, Layer.ACCESS_WAY})
OWN_LAYERS = OUTPUT_LAYERS | {Layer.RECORD}
"""Those that only plotplan draws on."""


@dataclass(frozen=True)
class Conventions:
    """The user's names are read as well as the standard ones, and written instead of them."""

    theirs: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By standard name: a layer's, `TAG` or `PORT_`."""

    @classmethod
    def from_pairs(cls, pairs: Iterable[str]) -> "Conventions":
        """From texts such as `PP_SITE=Boundary` and `TAG=EQUIP_NO`. `PP_` may be left off a layer's name."""
        standard = [TAG_ATTRIBUTE, PORT_PREFIX, *Layer]
        diagnostics = Diagnostics()
        theirs: dict[str, tuple[str, ...]] = {}
        meanings = {name_key(layer): str(layer) for layer in Layer}
        for pair in pairs:
            ours, _, own = (part.strip() for part in pair.partition("="))
            name = find_name(ours, standard) or find_name(f"PP_{ours}", standard)
            if not own:
                diagnostics.fault(f"'{pair}'", "expected NAME=THEIRS, such as PP_SITE=Boundary")
            elif name is None:
                diagnostics.fault(f"'{pair}'", f"'{ours}' is not a standard name{suggestion(ours, standard)}")
            elif name in OWN_LAYERS and (own == "0" or set(own) & set(FORBIDDEN_IN_NAMES)):
                diagnostics.fault(f"'{pair}'", f"'{own}' cannot be a layer for output")
            elif isinstance(name, Layer) and meanings.setdefault(name_key(own), name) != name:
                diagnostics.fault(f"'{pair}'", f"layer '{own}' already stands for {meanings[name_key(own)]}")
            else:
                theirs[name] = (*theirs.get(name, ()), own)
        diagnostics.raise_faults()
        return cls(theirs)

    def written(self, standard: str) -> str:
        return self.theirs.get(standard, (str(standard),))[0]

    def role(self, layer_name: str) -> Layer | None:
        """A bound reference's layers count too, but for what an earlier run drew in it."""
        if role := self._roles.get(name_key(layer_name)):
            return role
        role = self._roles.get(name_key(unbound(layer_name)))
        return None if role in OWN_LAYERS else role

    def is_tag(self, attribute_name: str) -> bool:
        name = attribute_name.strip().removesuffix(_FIRST_LINE)
        spellings = self._spellings(TAG_ATTRIBUTE)
        return (find_name(attribute_name, spellings) or find_name(name, spellings)) is not None

    def port_name(self, attribute_name: str) -> str | None:
        name = attribute_name.strip()
        for prefix in self._spellings(PORT_PREFIX):
            if name_key(name[: len(prefix)]) == name_key(prefix):
                return name[len(prefix) :].strip() or None
        return None

    def _spellings(self, standard: str) -> tuple[str, ...]:
        return (*self.theirs.get(standard, ()), standard)

    @cached_property
    def _roles(self) -> dict[str, Layer]:
        return {name_key(name): layer for layer in Layer for name in self._spellings(layer)}


STANDARD_NAMES = Conventions()


def unbound(name: str) -> str:
    """Without the prefix that binding an external reference gives a layer or a block, as in hall$0$WALLS."""
    return re.sub(r"^.+\$\d+\$", "", name)


def matches(name: str, patterns: Iterable[str]) -> bool:
    """Patterns take `*` and `?`, and ignore case."""
    keys = {name_key(name), name_key(unbound(name))}
    return any(
        key == pattern or fnmatchcase(key, pattern) for pattern in map(name_key, patterns) for key in keys
    )
