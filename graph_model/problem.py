"""The immutable layout problem.

Everything in a `Problem` is in metres and in the site's own axes, and every name is in its one canonical
spelling: readers resolve case, units and plant north before they build it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from graph_model.errors import InputError
from graph_model.geometry import QUARTER_TURNS, Line, Outline, Placement, Point, Segment, rectangle
from graph_model.names import find_name, name_key, suggestion
from graph_model.services import Header, Rack


@dataclass(frozen=True)
class Facility:
    """A rectangle with ports. Ports and access zones are measured from its centre, unrotated."""

    tag: str
    width: float
    depth: float
    ports: Mapping[str, Point] = field(default_factory=dict)
    access_zones: tuple[Outline, ...] = ()
    start: Placement | None = None
    """Where the input has it. A fixed facility always has one."""
    optional: bool = False
    fixed: bool = False
    rotations: tuple[int, ...] = QUARTER_TURNS
    equipment_class: str | None = None
    move_cost: float = 0.0
    attributes: Mapping[str, object] = field(default_factory=dict)
    """The user's own data, passed through untouched."""
    access_width: float = 0.0
    """The side of a square that must be able to slide from a road up to it."""
    rack_distance: float | None = None
    """The most that its footprint may be from a rack."""
    region: str | None = None
    """A key of `Site.regions`."""
    row: str | None = None
    rigid_group: str | None = None
    """Every member of one has a `start`, which gives its place among the others."""

    @property
    def is_tie_in(self) -> bool:
        """Whether it is a point of no size: a tie-in proper, which is fixed, or a tee."""
        return self.width == 0 and self.depth == 0

    @property
    def is_tee(self) -> bool:
        """A tee is a junction of no size, which the search places."""
        return self.is_tie_in and not self.fixed

    def footprint(self, placement: Placement) -> Outline:
        half_width, half_depth = self.width / 2, self.depth / 2
        return placement.outline_to_outer(rectangle(-half_width, -half_depth, half_width, half_depth))

    def port_offset(self, port: str | None) -> Point:
        return (0.0, 0.0) if port is None else self.ports[port]


@dataclass(frozen=True)
class Connection:
    """A pipe to be laid, at `cost` per metre. An end without a port is the facility's centre."""

    source: str
    target: str
    cost: float = 1.0
    source_port: str | None = None
    target_port: str | None = None
    cluster: str | None = None
    structure: str | None = None
    name: str | None = None
    attributes: Mapping[str, object] = field(default_factory=dict)
    via_rack: str | None = None
    """A key of `Problem.racks`, or `ANY_RACK`."""

    @property
    def label(self) -> str:
        """How messages refer to it."""
        source = f"{self.source}.{self.source_port}" if self.source_port else self.source
        target = f"{self.target}.{self.target_port}" if self.target_port else self.target
        return f"{self.name} ({source} to {target})" if self.name else f"{source} to {target}"

    def is_active(self, structures: Mapping[str, str]) -> bool:
        return self.cluster is None or structures[self.cluster] == self.structure


@dataclass(frozen=True)
class Spacing:
    """The paper's Zx and Zy: a pair stays this far apart along x, or this far apart along y."""

    first: str
    second: str
    distance_x: float
    distance_y: float


@dataclass(frozen=True)
class Near:
    """A pair is at most this far apart, edge to edge, while both are on the site and its structure holds."""

    first: str
    second: str
    distance: float
    cluster: str | None = None
    structure: str | None = None

    def is_active(self, structures: Mapping[str, str]) -> bool:
        return self.cluster is None or structures.get(self.cluster) == self.structure


@dataclass(frozen=True)
class SpacingTable:
    """Least edge-to-edge distances between equipment classes."""

    distances: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """Keyed by `name_key` of the two classes, in either order."""

    def between(self, first: str | None, second: str | None) -> float:
        if first is None or second is None:
            return 0.0
        pair = name_key(first), name_key(second)
        return max(self.distances.get(pair, 0.0), self.distances.get((pair[1], pair[0]), 0.0))


@dataclass(frozen=True)
class Site:
    outline: Outline
    keep_outs: tuple[Outline, ...] = ()
    aisles: tuple[Outline, ...] = ()
    racks: tuple[Outline, ...] = ()
    obstacles: tuple[Outline, ...] = ()
    """Closed shapes of the building, such as columns and pits."""
    walls: tuple[Line, ...] = ()
    """Open lines of the building. Equipment keeps off them, and pipes may cross them."""
    regions: Mapping[str, Outline] = field(default_factory=dict)
    """By name."""

    @property
    def solids(self) -> tuple[Outline, ...]:
        """The areas that are closed to equipment, access zones and pipes alike."""
        return *self.keep_outs, *self.obstacles

    def transformed(self, change: Callable[[Outline], Outline]) -> "Site":
        """With `change` applied to the outline, and to every area and line."""
        lists = (each.name for each in fields(self) if each.name not in ("outline", "regions"))
        return Site(
            change(self.outline),
            regions={name: change(outline) for name, outline in self.regions.items()},
            **{name: tuple(map(change, getattr(self, name))) for name in lists},
        )


@dataclass(frozen=True)
class Plant:
    """What a drawing shows, in metres in the drawing's axes. With a spec it makes a `Problem`."""

    source: str
    """The file's name, for messages."""
    site: Site | None
    facilities: tuple[Facility, ...]
    racks: Mapping[str, Segment] = field(default_factory=dict)
    """The centre line of each placed rack that it shows, by name."""


@dataclass(frozen=True)
class Problem:
    site: Site
    facilities: Mapping[str, Facility]
    """By tag."""
    connections: tuple[Connection, ...] = ()
    clusters: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """For each cluster, the fixed cost of each of its structures."""
    clearance: float = 0.0
    spacings: tuple[Spacing, ...] = ()
    spacing_table: SpacingTable = field(default_factory=SpacingTable)
    frame: Placement = field(default_factory=lambda: Placement(0.0, 0.0))
    """Where the site's axes stand in the drawing's axes."""
    name: str = ""
    land_cost: float = 0.0
    """For each square metre of the rectangle round all footprints."""
    racks: Mapping[str, Rack] = field(default_factory=dict)
    """Those that the search places, by name. `site.racks` are the drawn ones."""
    headers: Mapping[str, Header] = field(default_factory=dict)
    """By name. No rack or header has the name of a facility."""
    branches: tuple[Connection, ...] = ()
    """Each has a header at one end, and a facility at the other."""
    direct_limit: float | None = None
    """A connection that is longer than this rides a rack."""
    nears: tuple[Near, ...] = ()

    @property
    def lines(self) -> tuple[Connection, ...]:
        """The connections and the branches."""
        return self.connections + self.branches

    @property
    def has_movable_rack(self) -> bool:
        return any(not rack.fixed for rack in self.racks.values())

    def active_lines(self, structures: Mapping[str, str]) -> list[Connection]:
        return [line for line in self.lines if line.is_active(structures)]

    def branch_ends(self, branch: Connection) -> tuple[str, str, str | None]:
        """Its header, its facility and that one's port."""
        if branch.source in self.headers:
            return branch.source, branch.target, branch.target_port
        return branch.target, branch.source, branch.source_port

    def active_connections(self, structures: Mapping[str, str]) -> list[Connection]:
        return [connection for connection in self.connections if connection.is_active(structures)]

    def needed_tags(self, structures: Mapping[str, str]) -> list[str]:
        """The facilities on the site under these structures. A fixed one is there whether used or not."""
        active = self.active_lines(structures)
        connected = {tag for connection in active for tag in (connection.source, connection.target)}
        return [
            tag
            for tag, facility in self.facilities.items()
            if facility.fixed or not facility.optional or tag in connected
        ]

    def axis_gaps(self, first: Facility, second: Facility) -> tuple[float, float]:
        """The pair's Zx and Zy: the largest of the clearance and the pair's own spacings."""
        clearance = 0.0 if first.is_tie_in or second.is_tie_in else self.clearance
        along_x, along_y = self._pair_spacings.get(frozenset((first.tag, second.tag)), (0.0, 0.0))
        return max(clearance, along_x), max(clearance, along_y)

    def structure_named(self, wanted_cluster: str, wanted_structure: str) -> tuple[str, str]:
        """A cluster and one of its structures, in their own spelling."""
        cluster = find_name(wanted_cluster, self.clusters)
        if cluster is None:
            hint = suggestion(wanted_cluster, self.clusters)
            raise InputError(f"the spec has no cluster '{wanted_cluster}'{hint}")
        structure = find_name(wanted_structure, self.clusters[cluster])
        if structure is None:
            known = ", ".join(self.clusters[cluster])
            raise InputError(f"cluster '{cluster}' has no structure '{wanted_structure}'; it has {known}")
        return cluster, structure

    def pinned(self, choices: Mapping[str, str]) -> "Problem":
        """The same problem with only the named structure left in each named cluster."""
        clusters = dict(self.clusters)
        for wanted in choices.items():
            cluster, structure = replace(self, clusters=clusters).structure_named(*wanted)
            clusters[cluster] = {structure: self.clusters[cluster][structure]}
        return self.with_clusters(clusters)

    def with_clusters(self, clusters: Mapping[str, Mapping[str, float]]) -> "Problem":
        """The same problem with fewer structures to choose from."""

        def remains(edge: Connection | Near) -> bool:
            return edge.cluster is None or edge.structure in clusters[edge.cluster]

        return replace(
            self,
            clusters=clusters,
            connections=tuple(filter(remains, self.connections)),
            branches=tuple(filter(remains, self.branches)),
            nears=tuple(filter(remains, self.nears)),
        )

    @cached_property
    def _pair_spacings(self) -> dict[frozenset[str], tuple[float, float]]:
        largest: dict[frozenset[str], tuple[float, float]] = {}
        for spacing in self.spacings:
            pair = frozenset((spacing.first, spacing.second))
            along_x, along_y = largest.get(pair, (0.0, 0.0))
            largest[pair] = max(along_x, spacing.distance_x), max(along_y, spacing.distance_y)
        return largest
