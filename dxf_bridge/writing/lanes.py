"""The ground that the access ways take beside the roads, as it is drawn. In metres in the site's axes."""

import math
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from graph_model.access_ways import AccessWay, closed_rings
from graph_model.geometry import Line, Outline
from graph_model.problem import Site
from graph_model.shapes import shape

_SLIVER = 0.001
"""Lanes that are closer than twice this are one."""
_HATCH_PITCH, _MOST_HATCH_LINES = 0.5, 400
"""In widths of the narrowest way; and across the whole plan."""


def lane_outlines(site: Site, ways: Sequence[AccessWay]) -> list[Outline]:
    """A hole winds the other way."""
    return [tuple(ring[:-1]) for ring in closed_rings(_ground(site, ways))] if ways else []


def lane_hatching(site: Site, ways: Sequence[AccessWay]) -> list[Line]:
    """Plain lines, since CAD programs do not agree on the scale of a hatch pattern."""
    if not ways or (ground := _ground(site, ways)).is_empty:
        return []
    left, bottom, right, top = ground.bounds
    rise, sweep = top - bottom, right - left + top - bottom
    pitch = max(_HATCH_PITCH * min(way.width for way in ways), sweep / _MOST_HATCH_LINES)
    feet = (right - (number + 0.5) * pitch for number in range(math.ceil(sweep / pitch)))
    slants = shapely.MultiLineString([((x, bottom), (x + rise, top)) for x in feet])
    return [tuple(part.coords) for part in shapely.get_parts(ground.intersection(slants)) if part.length]


def _ground(site: Site, ways: Sequence[AccessWay]) -> BaseGeometry:
    taken = shapely.union_all([way.swept(way.width + 2 * _SLIVER) for way in ways])
    roads = shapely.union_all([shape(each) for each in site.aisles])
    return (
        taken.difference(roads.buffer(-_SLIVER, join_style="mitre"))
        .buffer(-_SLIVER, join_style="mitre")
        .simplify(_SLIVER)
    )
