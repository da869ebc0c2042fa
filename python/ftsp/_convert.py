"""From what people pass to what the compiled part takes. Every fault is a ValueError."""

import math
import operator
import os
import sys
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

FilePath = str | os.PathLike[str]

MOST_MATRIX_NODES = 5000


@contextmanager
def blaming(keyword: str) -> Iterator[None]:
    """Names the argument that is at fault."""
    try:
        yield
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{keyword}: {error}") from None


def whole(value: Any) -> int:
    """A number from 0. It may be a float, as a column with gaps makes them."""
    is_float = isinstance(value, float) and value.is_integer()
    number = int(value) if is_float else operator.index(value)
    if not 0 <= number < 2**64:
        raise ValueError(f"{number} is negative or too large")
    return number


def path(keyword: str, value: FilePath) -> Path:
    with blaming(keyword):
        return Path(value).expanduser()


def matrix(costs: Any) -> tuple[bytes, int]:
    """The doubles of a square matrix, and its side. None is a leg that does not exist."""
    side = len(costs)
    if not 1 <= side <= MOST_MATRIX_NODES:
        raise ValueError(f"a matrix has 1 to {MOST_MATRIX_NODES} rows, not {side}")
    if hasattr(costs, "__array__") and "numpy" in sys.modules:
        numpy = sys.modules["numpy"]
        costs = numpy.asanyarray(costs)
        if costs.shape != (side, side):
            raise ValueError(f"the matrix must be square, and its shape is {costs.shape}")
        if costs.dtype.kind in "biuf":
            doubles = costs.astype("float64", copy=False)
            return (
                doubles.filled(math.inf) if hasattr(doubles, "filled") else doubles
            ).tobytes(), side
        costs = costs.tolist()
    cells = array("d")
    for number, row in enumerate(costs):
        if len(row) != side:
            raise ValueError(
                f"the matrix must be square: row {number} has {len(row)} of {side} costs"
            )
        cells.fromlist([math.inf if cost is None else cost for cost in row])
    return cells.tobytes(), side


def points(coordinates: Any) -> list[tuple[float, ...]]:
    """Each with three coordinates."""
    rows = coordinates.__array__().tolist() if hasattr(coordinates, "__array__") else coordinates
    listed = list(map(tuple, rows))
    if set(map(len, listed)) not in ({2}, {3}):
        raise ValueError("every point needs two coordinates, or every point three")
    axes = [array("d", axis) for axis in zip(*listed, strict=True)]
    return list(zip(*[*axes, [0.0] * len(listed)][:3], strict=True))


def nodes(places: Iterable[Any], names: Sequence[str] | None) -> list[int]:
    """Text is a place's name, and a number is a node."""
    if isinstance(places, str | bytes):
        raise ValueError(f"expected a list of places, not {places!r}")
    listed = list(places)
    if set(map(type, listed)) == {int} and min(listed) >= 0 and max(listed) < 2**64:
        return listed
    if not any(isinstance(place, str) for place in listed):
        return [whole(place) for place in listed]
    numbers: dict[str, int | None] = {}
    for number, name in enumerate(names or []):
        numbers[name] = None if name in numbers else number
    found = []
    for place in listed:
        node = numbers.get(place) if isinstance(place, str) else whole(place)
        if node is None:
            raise ValueError(
                f"{'several places are' if place in numbers else 'no place is'} named {place!r}"
            )
        found.append(node)
    return found
