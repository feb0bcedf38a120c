"""Problems from the data that users have in Python. Each function is named after its input."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from lrmodels.errors import InputError, unknown
from lrmodels.formats import graphs
from lrmodels.formats.table import frames, places
from lrmodels.problems import values
from lrmodels.problems.base import Problem
from lrmodels.problems.places import Places, require_kind
from lrmodels.problems.routing.problem import LocationRouting, Size, menu_of
from lrmodels.problems.values import Floats

_ROUTING = LocationRouting.kind
_PLAIN = {"demand": 1.0, "capacity": math.inf, "opening_cost": 0.0}


def from_coordinates(
    sites: Any, customers: Any, *, problem: str = _ROUTING, lat_lon: bool = False, **keywords: Any
) -> Problem:
    """A problem whose travel costs are straight-line distances.

    Args:
        sites, customers: a dict of points by name, or a list of points.
        problem: `location-routing`, `uncapacitated` or `capacitated`.
        lat_lon: the points are (latitude, longitude), and distances are great circles in km.
        keywords: `demand`, `capacity`, `opening_cost` and `sizes`, each as one value for all, a list, or a
            dict by name; `cost_per_distance` and `rounding`; and the other fields of the problem's type,
            such as `vehicle_capacity`. `must_open`, `must_close` and `incompatible` take names.
    """
    (site_names, site_points), (names, points) = _points("site", sites), _points("customer", customers)
    roles = _Role("site", site_names, len(site_points)), _Role("customer", names, len(points))
    stacked = np.vstack([site_points, points])
    for index, axis in np.argwhere(np.abs(stacked) > (90, 180))[:1] if lat_lon else ():
        label = [*roles[0].labels(), *roles[1].labels()][index]
        what = ("latitude", "longitude")[axis]
        raise InputError(f"the {what} of {label} is out of range: {values.show(stacked[index, axis])}")
    return _assemble(problem, *roles, None, stacked[:, ::-1] if lat_lon else stacked, lat_lon, keywords)


def from_cost_matrix(
    costs: Any, sites: Any = None, customers: Any = None, *, problem: str = _ROUTING, **keywords: Any
) -> Problem:
    """A problem from a table of travel costs, in which infinity or None is no link.

    Args:
        costs: for location-routing square, sites first, and row = from. For the other types one row a
            customer and one column a site, and the cost of one unit of demand. A pandas frame is read by
            the names on its edges, in any order.
        sites: their names, or their number. Location-routing needs one of the two.
        customers: their names.
        problem, keywords: as for `from_coordinates`.
    """
    require_kind(problem)
    if problem == _ROUTING and sites is None:
        raise InputError("say which places are sites: pass their names or their number as `sites`")
    site_names = None if sites is None or isinstance(sites, Integral) else _names("site", sites)
    names = None if customers is None else _names("customer", customers)
    if frames.has_labels(costs, [*(site_names or ()), *(names or ())]):
        site_names = (
            site_names or list(costs.columns)[: None if sites is None else values.whole("sites", sites)]
        )
        names = names or _other_labels(costs, site_names)
        costs = frames.costs_by_name(costs, site_names, names, square=problem == _ROUTING)
    elif problem == _ROUTING and _are_other_indices(site_names or []):
        advice = "the first rows are the sites, and `sites` is their number or their names as text"
        raise InputError(f"sites cannot be picked by index: {advice}")
    table = values.array("costs", costs, (None, None), missing=True)
    n_sites = (
        len(site_names) if site_names else table.shape[1] if sites is None else values.whole("sites", sites)
    )
    n_customers = len(names) if names else max(len(table) - n_sites * (problem == _ROUTING), 1)
    shape = (n_sites + n_customers,) * 2 if problem == _ROUTING else (n_customers, n_sites)
    roles = _Role("site", site_names, n_sites), _Role("customer", names, n_customers)
    return _assemble(
        problem, *roles, values.array("costs", table, shape, missing=True), None, False, keywords
    )


def from_dataframe(
    frame: Any, customers: Any = None, *, problem: str = _ROUTING, distances: Any = None, **keywords: Any
) -> Problem:
    """A problem from a table with the columns of a table file.

    Args:
        frame: a frame of pandas or Polars, a dict of columns, or a list of dicts.
        customers: a second such table. The first then holds the sites, and neither needs a `type`.
        distances: in place of those of the coordinates, as the `costs` of `from_cost_matrix`.
        problem, keywords: as for `from_coordinates`, without what the columns give.
    """
    require_kind(problem)
    for keyword in keywords.keys() & {*_PLAIN, "sizes"}:
        raise InputError(f"{keyword} comes from the frame's columns, and is no keyword here")
    sheets: list[Any] = [(frames.read(frame, "the frame"), None)]
    if customers is not None:
        sheets = [
            (frames.read(frame, "the sites"), "site"),
            (frames.read(customers, "the customers"), "customer"),
        ]
    found = places.read(sheets, problem, None, needs_points=distances is None)
    site_names, names = list(found.site_names or ()), list(found.customer_names or ())
    if frames.has_labels(distances, site_names + names):
        distances = frames.costs_by_name(distances, site_names, names, square=problem == _ROUTING)
    if distances is not None:
        shape = (len(site_names + names),) * 2 if problem == _ROUTING else (len(names), len(site_names))
        distances = values.array("distances", distances, shape, missing=True)
    roles = _Role("site", site_names, len(site_names)), _Role("customer", names, len(names))
    return found.problem(problem, distances, **_by_index(*roles, keywords))


def from_graph(
    graph: Any,
    sites: Iterable[Hashable],
    customers: Iterable[Hashable],
    *,
    problem: str = _ROUTING,
    weight: str | None = "weight",
    **keywords: Any,
) -> Problem:
    """A problem whose travel costs are shortest paths in a NetworkX graph, directed or not.

    Args:
        sites, customers: nodes, which become their names. A node may be both.
        weight: the edges' attribute that holds their length. With None, each edge counts 1.
        problem, keywords: as for `from_coordinates`. `demand`, `capacity` and `opening_cost` default to
            the nodes' attributes of those names.
    """
    require_kind(problem)
    site_nodes, nodes = _names("site", sites), _names("customer", customers)
    everyone = site_nodes + nodes
    graphs.require_nodes(graph, everyone)
    if problem == _ROUTING:
        costs = graphs.shortest_paths(graph, everyone, everyone, weight)
    else:
        costs = graphs.shortest_paths(graph, site_nodes, nodes, weight).T
    for keyword in ["demand"] if "sizes" in keywords else _PLAIN:
        owners = nodes if keyword == "demand" else site_nodes
        if found := {node: graph.nodes[node][keyword] for node in owners if keyword in graph.nodes[node]}:
            keywords.setdefault(keyword, found)
    roles = _Role("site", site_nodes, len(site_nodes)), _Role("customer", nodes, len(nodes))
    return _assemble(problem, *roles, costs, graphs.positions(graph, everyone), False, keywords)


class _Role:
    """The sites or the customers. Arguments refer to them by name if they have names, and else by index."""

    def __init__(self, word: str, keys: Sequence[Hashable] | None, count: int) -> None:
        self.word, self.count = word, count
        self.names = None if keys is None else [str(key) for key in keys]
        self._keys = self.names or list(map(str, range(count)))
        self._index = {key: index for index, key in enumerate(self._keys)}
        if len(self._index) < count:
            raise InputError(f"the {word} {Counter(self._keys).most_common(1)[0][0]!r} is given twice")

    def labels(self) -> list[str]:
        return [f"{self.word} {key}" for key in self._keys]

    def indices(self, what: str, keys: Any) -> list[int]:
        if isinstance(keys, str) or not isinstance(keys, Iterable):
            raise InputError(f"{what} must be a list of {self.word}s, not {keys!r}")
        names = [str(key) for key in keys]
        for name in names:
            if name not in self._index:
                raise InputError(f"{what}: {unknown(self.word, name, self._keys)}")
        return [self._index[name] for name in names]

    def each(self, what: str, given: Any) -> list[Any]:
        """One value for each place: from one for all, a list, or a dict or pandas series by name."""
        if hasattr(given, "items") and (self.names or not hasattr(given, "iloc")):
            by_name = {str(key): value for key, value in given.items()}
            missing = [key for key in self._keys if key not in by_name]
            if not missing:
                return [by_name[key] for key in self._keys]
            if not hasattr(given, "iloc") or list(given.index) != list(range(len(given))):
                raise InputError(f"{what} has no value for {self.word} {missing[0]}")
        if isinstance(given, str) or not isinstance(given, Iterable):
            return [given] * self.count
        if len(listed := list(given)) != self.count:
            raise InputError(
                f"{what} must have a value for each of {self.count} {self.word}s, not {len(listed)}"
            )
        return listed

    def numbers(self, what: str, keywords: dict[str, Any]) -> list[float]:
        """Takes `what` from the keywords."""
        given, is_limit = keywords.pop(what, None), what == "capacity"
        listed = self.each(what, _PLAIN[what] if given is None else given)
        return [
            values.number(
                f"the {what} of {label}", math.inf if is_limit and v is None else v, infinite=is_limit
            )
            for label, v in zip(self.labels(), listed, strict=True)
        ]


def _names(role: str, given: Any) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable) or not (listed := list(given)):
        raise InputError(f"the {role}s must be a list of at least one name, not {given!r}")
    return listed


def _are_other_indices(sites: list[Any]) -> bool:
    return all(isinstance(site, Integral) for site in sites) and sites != list(range(len(sites)))


def _other_labels(costs: Any, sites: list[Any]) -> list[Any]:
    """The customers of a labelled frame. Where every place of a square is a site, each is a customer too."""
    taken = set(map(str, sites))
    rows, columns = (
        [label for label in edge if str(label) not in taken] for edge in (costs.index, costs.columns)
    )
    return rows or columns or list(costs.index)


def _points(role: str, given: Any) -> tuple[list[Hashable] | None, Floats]:
    if hasattr(given, "columns"):
        raise InputError(f"the {role}s are a data frame, which is for from_dataframe")
    names, points = (list(given), list(given.values())) if isinstance(given, Mapping) else (None, given)
    return names, values.array(f"{role}s", points, (None, 2), negative=True)


def _assemble(
    kind: str,
    sites: _Role,
    customers: _Role,
    distances: Floats | None,
    points: Floats | None,
    geographic: bool,
    keywords: dict[str, Any],
) -> Problem:
    require_kind(kind)
    if (sizes := keywords.pop("sizes", None)) is None:
        pairs = zip(sites.numbers("capacity", keywords), sites.numbers("opening_cost", keywords), strict=True)
        menus: list[Sequence[Size]] = [[Size(*pair)] for pair in pairs]
    elif kind != _ROUTING or keywords.keys() & {"capacity", "opening_cost"}:
        raise InputError("sizes are for location-routing, and take the place of capacity and opening_cost")
    else:
        is_one_menu = isinstance(sizes, Sequence) and len(sizes) > 0 and _is_pair(sizes[0])
        listed = [sizes] * sites.count if is_one_menu else sites.each("sizes", sizes)
        menus = [menu_of(label, menu) for label, menu in zip(sites.labels(), listed, strict=True)]
    found = Places(
        sizes=menus,
        demand=np.array(customers.numbers("demand", keywords)),
        site_names=sites.names,
        customer_names=customers.names,
        points=points,
        geographic=geographic,
    )
    return found.problem(kind, distances, **_by_index(sites, customers, keywords))


def _is_pair(item: Any) -> bool:
    return isinstance(item, Sequence) and len(item) == 2 and not isinstance(item[1], Iterable)


def _by_index(sites: _Role, customers: _Role, keywords: dict[str, Any]) -> dict[str, Any]:
    """The keywords, with indices in place of names."""
    fields = {key: value for key, value in keywords.items() if value is not None}
    for rule in fields.keys() & {"must_open", "must_close"}:
        fields[rule] = sites.indices(rule, fields[rule])
    if "incompatible" in fields:
        pairs = fields["incompatible"]
        pairs = pairs.to_numpy() if hasattr(pairs, "to_numpy") else pairs
        fields["incompatible"] = [customers.indices("each incompatible pair", pair) for pair in pairs]
    return fields
