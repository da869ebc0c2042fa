"""What solving and verifying give."""

import json
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _convert, _native
from ._convert import FilePath
from ._instance import Instance


def _gap_percent(cost: float | None, bound: float | None) -> float | None:
    if cost is None or bound is None or bound == 0 < cost:
        return None
    return 0.0 if cost == bound else 100 * (cost - bound) / bound


@dataclass(frozen=True)
class Progress:
    """How a run stands, `seconds` after its start."""

    seconds: float
    cost: float | None
    lower_bound: float | None

    @property
    def gap_percent(self) -> float | None:
        return _gap_percent(self.cost, self.lower_bound)


@dataclass(frozen=True)
class Verdict:
    """What a certificate proves: no tour costs less than `lower_bound`. The tour is its own."""

    status: Literal["optimal", "feasible"]
    lower_bound: float
    cost: float
    tour: list[int]


@dataclass(frozen=True)
class Result:
    """A tour. It is "optimal" only with a proof. A notebook draws it, if there are coordinates."""

    status: Literal["optimal", "feasible"]
    cost: float
    #: No tour costs less. Heuristics give none.
    lower_bound: float | None
    #: The stops as nodes from 0, each once, with any depot first.
    tour: list[int]
    seconds: float
    seconds_to_best: float
    statistics: dict[str, Any] = field(repr=False)
    instance: Instance = field(repr=False)

    @property
    def gap_percent(self) -> float | None:
        return 0.0 if self.status == "optimal" else _gap_percent(self.cost, self.lower_bound)

    @property
    def tour_names(self) -> list[str] | None:
        """The stops by name, if the places have names."""
        names = self.instance.names
        return None if names is None else [names[node] for node in self.tour]

    @property
    def picks(self) -> list[list[str]] | None:
        """The families that each stop serves, if they have names."""
        return self.instance._problem.picks(self.tour)

    @property
    def amounts(self) -> list[list[int]] | None:
        """The pieces taken of each of the `picks`, if the instance is an order in pieces."""
        return self.instance._problem.amounts(self.tour)

    @property
    def travel(self) -> float:
        """The cost of the legs."""
        return self.instance._problem.parts(self.tour)[0]

    @property
    def purchase(self) -> float:
        """The cost of the pieces. With `travel` it makes up `cost`."""
        return self.instance._problem.parts(self.tour)[1]

    @property
    def returns(self) -> bool:
        """Whether the cost includes a leg back to the first stop."""
        return self.instance._problem.returns()

    def svg(self) -> str:
        """A picture of the tour."""
        if (picture := self._repr_svg_()) is None:
            raise ValueError(f"{self.instance.name!r} has no coordinates, so it cannot be drawn")
        return picture

    def save(self, file: FilePath) -> None:
        """As the name ends: .json, .csv, .geojson, .gpx, .tour or .svg."""
        self._save(_native.Files(self.instance._problem, out=_convert.path("file", file)))

    def _save(self, files: _native.Files) -> None:
        keys = "status cost travel purchase lower_bound gap_percent tour tour_names picks amounts returns seconds seconds_to_best statistics"
        answer = {
            "instance": self.instance.name,
            **{key: getattr(self, key) for key in keys.split()},
        }
        files.save(self.instance._problem, self.tour, json.dumps(answer))

    def _repr_svg_(self) -> str | None:
        return self.instance._problem.draw(self.tour)
