"""Lines for the invented plants, priced by size and service."""

from collections.abc import Iterable
from dataclasses import replace

from graph_model.problem import Connection
from graph_model.services import Header

_SERVICES = {
    "PL": ("process liquid", 1.0),
    "PV": ("process vapour", 1.1),
    "HP": ("high pressure", 1.6),
    "HT": ("hot alloy", 3.0),
    "ST": ("steam", 1.3),
    "CW": ("cooling water", 0.7),
    "SC": ("steam condensate", 0.8),
    "FG": ("fuel gas", 1.0),
    "FL": ("flare", 1.0),
}
"""By the prefix of a line number: its name, and its price against carbon steel."""
_PER_METRE, _PER_METRE_AND_MILLIMETRE = 60.0, 1.6


def line(number: str, source: str, target: str, size: int) -> Connection:
    """The ends are `TAG.port`, or a tag alone; `size` is the nominal bore in millimetres."""
    service, factor = _SERVICES[number[:2]]
    (source_tag, _, source_port), (target_tag, _, target_port) = source.partition("."), target.partition(".")
    return Connection(
        source_tag,
        target_tag,
        round(factor * (_PER_METRE + _PER_METRE_AND_MILLIMETRE * size)),
        source_port or None,
        target_port or None,
        name=number,
        attributes={"size": f"DN{size}", "service": service},
    )


def header(name: str, prefix: str, size: int, rack: str) -> Header:
    """Priced like a line whose number has this prefix."""
    main = line(prefix, name, name, size)
    return Header(name, main.cost, rack, main.attributes)


def structure(cluster: str, name: str, lines: Iterable[Connection]) -> list[Connection]:
    return [replace(each, cluster=cluster, structure=name) for each in lines]
