"""Instances, from arrays, tables, files and the suite."""

import os
import re
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _convert
from ._convert import FilePath, blaming
from ._native import Problem

Place = int | str
Family = tuple[Iterable[Place], int]


class Note(UserWarning):
    """Something that had to be assumed in reading an instance."""


class Instance:
    """Places, the costs between them, and families of which a route visits some members.

    costs: a square matrix, with a row for each origin. Infinity or None is a leg that does not
        exist. A DataFrame's index names the places.
    families: each is (members, visits), in a list or under its name in a dict. A place may be in
        several. By default every place is visited.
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
        measures = matrix, points, str(distance or "euclidean"), aisles
        self._problem = Problem(
            measures, groups, (depot, end == "start", last), (str(name), labels, titles)
        )

    @classmethod
    def from_table(
        cls,
        table: Any,
        *,
        costs: Any = None,
        distance: str | None = None,
        cross_aisles: Iterable[float] | None = None,
        depot: str | None = None,
        end: str | None = None,
        name: str = "table",
    ) -> "Instance":
        """From a pandas DataFrame with the columns that a file would have.

        The keywords are that file's lines above the header, such as depot="none". `costs` is a
        DataFrame that stands for its `matrix` file.
        """
        if not all(hasattr(each, "to_csv") for each in (table, table if costs is None else costs)):
            raise ValueError("a table and its costs must be pandas DataFrames")
        with blaming("cross_aisles"):
            aisles = (
                None if cross_aisles is None else " ".join(repr(float(y)) for y in cross_aisles)
            )
        settings = {
            "distance": distance or (aisles and "aisles"),
            "cross-aisles": aisles,
            "depot": depot,
            "end": end,
            "matrix": None if costs is None else "costs",
        }
        lines = [f"{key}: {value}" for key, value in settings.items() if value is not None]
        if any(re.search(r"[\r\n]", line) for line in lines) or not re.fullmatch(
            r"[^/\\\0]+", str(name)
        ):
            raise ValueError("a keyword holds a line end, or the name a slash")
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / f"{name}.csv"
            text = table.to_csv(index=any(level is not None for level in table.index.names))
            file.write_bytes("\n".join([*lines, text]).encode(errors="replace"))
            if costs is not None:
                costs.to_csv(Path(folder) / "costs")
            try:
                return cls._of(Problem.read(file, False), len(lines))
            except ValueError as error:
                cause = _in_rows(str(error).replace(str(file), str(name)), len(lines))
                raise ValueError(cause.replace(folder + os.sep, "")) from None

    @classmethod
    def _of(cls, problem: Problem, lines_above: int | None = None) -> "Instance":
        for note in problem.notes():
            warnings.warn(
                note if lines_above is None else _in_rows(note, lines_above), Note, stacklevel=3
            )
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
        return self._problem.families()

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


def read(
    source: FilePath, *, header_metric: bool = False, data_dir: FilePath | None = None
) -> Instance:
    """From a file in any format that the command reads, or by a name of the suite.

    Most of the suite needs `ftsp suite install` first. `data_dir` is the command's `--data-dir`.
    """
    file = _convert.path("source", source)
    if not os.path.isfile(file):
        folder = _data_dir() if data_dir is None else _convert.path("data_dir", data_dir)
        if problem := Problem.of_the_suite(str(source), folder / "tsplib"):
            if header_metric:
                raise ValueError(f"header_metric is for files: {source} is of the suite")
            return Instance._of(problem)
    return Instance._of(Problem.read(file, bool(header_metric)))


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
    titles = [str(title) for title in families] if isinstance(families, Mapping) else None
    groups = []
    for family in families.values() if isinstance(families, Mapping) else families:
        if len(family) != 2 or not isinstance(family[0], Iterable):
            raise ValueError(f"each must be (members, visits), not {family!r:.60}")
        groups.append((_convert.nodes(family[0], names), _convert.whole(family[1])))
    return groups, titles


def _in_rows(message: str, lines_above: int) -> str:
    """With the lines of a table's text as the positions of its rows."""

    def row(line: str) -> str:
        return str(int(line) - lines_above - 2)

    def rows(match: re.Match[str]) -> str:
        if int(match[2]) < lines_above + 2:
            return "its header" if int(match[2]) > lines_above else "its keywords"
        return f"row{match[1]} {row(match[2])}" + (f" and {row(match[3])}" if match[3] else "")

    return re.sub(r"\bline(s?) (\d+)(?: and (\d+))?", rows, message)
