"""Instances, from arrays, tables, files and the suite."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _convert, _reading
from ._convert import FilePath, blaming
from ._native import Problem

Place = int | str
Family = tuple[Iterable[Place], int]
Offer = tuple[Place, int | None] | tuple[Place, int | None, float]
OrderLine = tuple[int, Iterable[Offer]]


class Note(UserWarning):
    """Something to know of an instance that was read, such as that it is the suite's."""


class Instance:
    """Places, the costs between them, and families of which a route visits some members.

    costs: a square matrix, with a row for each origin. Infinity or None is a leg that does not
        exist. A DataFrame's index names the places.
    families: each is (members, visits), in a list or under its name in a dict. A place may be in
        several. By default every place is visited.
    order: in place of families, an order in pieces. Each family is (pieces, offers), in a list or
        under its name in a dict. An offer is (place, stock) or (place, stock, price), and a stock of
        None is plenty.
    rate: what one unit of travel costs, in the money of the order's prices.
    coordinates: a point for each place. Beside costs they are only drawn.
    distance: how points are measured: "euclidean", "manhattan", "rounded", "great-circle" (for
        latitude and longitude), or another metric of the manual.
    cross_aisles: the values of y at which a walker can change aisles.
    depot: whether the route starts at place 0.
    end: "start", "anywhere", or the place at which the route ends.
    names: one for each place. Members, the end and tours may then be given by name.
    """

    def __init__(
        self,
        costs: Any = None,
        families: Iterable[Family] | Mapping[Any, Family] | None = None,
        *,
        order: Iterable[OrderLine] | Mapping[Any, OrderLine] | None = None,
        rate: float = 1.0,
        coordinates: Any = None,
        distance: str | None = None,
        cross_aisles: Iterable[float] | None = None,
        depot: bool = True,
        end: Place = "start",
        names: Iterable[object] | None = None,
        name: str = "instance",
    ) -> None:
        if costs is None and coordinates is None:
            raise ValueError("give costs or coordinates")
        if costs is not None and (distance or cross_aisles is not None):
            raise ValueError("distance and cross_aisles measure coordinates, and costs are given")
        if distance and (distance == "aisles") != (cross_aisles is not None):
            raise ValueError('distance="aisles" and cross_aisles go together')
        if order is not None and families is not None:
            raise ValueError("give families or an order, not both")
        if order is None and rate != 1:
            raise ValueError("a rate turns travel into the money of an order, and none is given")
        if not isinstance(depot, bool):
            raise ValueError("depot must be True or False: the depot is place 0")
        with blaming("coordinates"):
            points = None if coordinates is None else _convert.points(coordinates)
        with blaming("costs"):
            if hasattr(costs, "columns") and hasattr(costs, "index"):
                costs, labels = _labelled(costs)
                names = labels if names is None else names
            matrix, count = (None, len(points or [])) if costs is None else _convert.matrix(costs)
        with blaming("cross_aisles"):
            aisles = None if cross_aisles is None else sorted(map(float, cross_aisles))
        with blaming("names"):
            labels = None if names is None else [str(each) for each in names]
        for keyword, given in [("names", labels), ("coordinates", points)]:
            if given is not None and len(given) != count:
                raise ValueError(f"{keyword}: there are {len(given)} for {count} places")
        with blaming("end"):
            last = None if end in ("start", "anywhere") else _convert.nodes([end], labels)[0]
        with blaming("families"):
            groups, titles = _families(families, labels, range(depot, count))
        in_pieces = None
        if order is not None:
            with blaming("order or rate"):
                in_pieces, titles = (_order(order, labels), float(rate)), _titles(order)
        measures = matrix, points, str(distance or "euclidean"), aisles
        shape = depot, end == "start", last
        self._problem = Problem(measures, groups, in_pieces, shape, (str(name), labels, titles))

    @classmethod
    def from_table(
        cls, table: Any, *, costs: Any = None, name: str = "table", **reading: Any
    ) -> "Instance":
        """From a pandas DataFrame with the columns that a file would have.

        `costs` is a DataFrame that stands for its `matrix` file. The other keywords are those of
        `read`, such as depot="none".
        """
        if not all(hasattr(each, "iloc") for each in (table, table if costs is None else costs)):
            raise ValueError("a table and its costs must be pandas DataFrames")
        options = _reading.options(reading)
        with blaming("table"):
            rows = _reading.rows(table)
        with blaming("costs"):
            matrix = None if costs is None else _reading.cells(costs, with_index=True)
        try:
            return cls._of(Problem.of_table(str(name), rows, matrix, options))
        except ValueError as error:
            raise ValueError(_reading.in_rows(str(error))) from None

    @classmethod
    def _of(cls, problem: Problem) -> "Instance":
        for note in problem.notes():
            warnings.warn(note, Note, stacklevel=3)
        instance = cls.__new__(cls)
        instance._problem = problem
        return instance

    @property
    def name(self) -> str:
        return self._problem.name()

    @property
    def nodes(self) -> int:
        """How many places there are, the depot included."""
        return self._problem.nodes()

    @property
    def names(self) -> list[str] | None:
        return self._problem.names()

    @property
    def families(self) -> list[tuple[list[int], int]]:
        """Each family's members and visits. In an order in pieces, the visits are 0."""
        return self._problem.families()

    @property
    def order(self) -> list[tuple[int, list[tuple[int, int, float]]]] | None:
        """Each family's pieces and offers, if it is in pieces. No stock is above what is wanted."""
        return self._problem.order()

    @property
    def costs(self) -> list[list[float]]:
        """The full matrix, made anew each time."""
        if self.nodes > _convert.MOST_MATRIX_NODES:
            raise ValueError(f"{self.nodes} places are too many for a matrix")
        return [self._problem.costs_from(node) for node in range(self.nodes)]

    @property
    def published_cost(self) -> float | None:
        """The thesis's best cost, for an instance of the suite. See `provenance`."""
        return self._problem.published()[0]

    @property
    def provenance(self) -> str | None:
        """The evidence that this is the published instance: a "stand-in" is not."""
        return self._problem.published()[1]

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.nodes} places, {len(self.families)} families>"

    def __getstate__(self) -> bytes:
        return self._problem.encode()

    def __setstate__(self, state: bytes) -> None:
        self._problem = Problem.decode(state)


def read(source: FilePath, *, data_dir: FilePath | None = None, **reading: Any) -> Instance:
    """From a file in any format that the command reads, or by a name of the suite.

    Most of the suite needs `ftsp suite install` first. `data_dir` is the command's `--data-dir`.

    The other keywords are the command's options of reading: distance, cross_aisles, matrix, depot,
    end, column, header, sheet, encoding, decimal, no_leg, legs, rate and header_metric. `column` is a
    dict such as {"family": "sku"}. A file with two readings is a ValueError that names those needed.

    These describe a warehouse: floor (a file), aisles, aisles_along, one_way_up, one_way_down, blocked,
    bin_pattern, aisle_pitch, bay_pitch and level_cost.
    """
    file, options = _convert.path("source", source), _reading.options(reading)
    if not os.path.isfile(file):
        folder = _data_dir() if data_dir is None else _convert.path("data_dir", data_dir)
        if problem := Problem.of_the_suite(str(source), folder / "tsplib"):
            if any(options):
                raise ValueError(f"{', '.join(reading)} is for files: {source} is of the suite")
            return Instance._of(problem)
    return Instance._of(Problem.read(file, options))


def _data_dir() -> Path:
    share = Path(os.environ.get("XDG_DATA_HOME", ""))
    share = share if share.is_absolute() else Path("~/.local/share").expanduser()
    return Path(os.environ.get("FTSP_DATA_DIR") or share / "ftsp")


def _labelled(frame: Any) -> tuple[Any, Sequence[str] | None]:
    """A DataFrame's matrix with its columns in the order of its rows, and the places' names."""
    rows, columns = list(map(str, frame.index)), list(map(str, frame.columns))
    plain = list(map(str, range(len(rows))))
    if rows != columns and sorted(rows) == sorted(columns):
        frame = frame.iloc[:, [columns.index(row) for row in rows]]
    elif rows != columns and plain not in (rows, columns):
        raise ValueError("the rows and the columns have different names")
    names = columns if rows == plain and sorted(rows) != sorted(columns) else rows
    return frame.to_numpy(), None if names == plain else names


def _families(
    families: Iterable[Family] | Mapping[Any, Family] | None,
    names: Sequence[str] | None,
    customers: range,
) -> tuple[list[tuple[list[int], int]], list[str] | None]:
    if families is None:
        return [(list(customers), len(customers))] if customers else [], None
    groups = []
    for family in families.values() if isinstance(families, Mapping) else families:
        if len(family) != 2 or not isinstance(family[0], Iterable):
            raise ValueError(f"each must be (members, visits), not {family!r:.60}")
        groups.append((_convert.nodes(family[0], names), _convert.whole(family[1])))
    return groups, _titles(families)


def _titles(families: object) -> list[str] | None:
    return [str(title) for title in families] if isinstance(families, Mapping) else None


def _order(
    order: Iterable[OrderLine] | Mapping[Any, OrderLine], names: Sequence[str] | None
) -> list[tuple[int, list[tuple[int, int | None, float]]]]:
    lines = []
    for line in order.values() if isinstance(order, Mapping) else order:
        if len(line) != 2 or not isinstance(line[1], Iterable):
            raise ValueError(f"each family must be (pieces, offers), not {line!r:.60}")
        offers = list(line[1])
        if odd := [it for it in offers if isinstance(it, str) or len(it) not in (2, 3)]:
            raise ValueError(
                f"an offer is (place, stock) or (place, stock, price), not {odd[0]!r:.60}"
            )
        places = _convert.nodes([offer[0] for offer in offers], names)
        stocks = [None if offer[1] is None else _convert.whole(offer[1]) for offer in offers]
        prices = [float(price[0]) if price else 0.0 for _, _, *price in map(list[Any], offers)]
        lines.append((_convert.whole(line[0]), list(zip(places, stocks, prices, strict=True))))
    return lines
