"""What the readers take: the options of reading, and a DataFrame's cells."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ._convert import blaming

KEYWORDS = [
    "distance",
    "cross_aisles",
    "matrix",
    "depot",
    "end",
    "column",
    "header",
    "sheet",
    "encoding",
    "decimal",
    "no_leg",
    "legs",
    "rate",
    "header_metric",
    "floor",
    "aisles",
    "aisles_along",
    "one_way_up",
    "one_way_down",
    "blocked",
    "bin_pattern",
    "aisle_pitch",
    "bay_pitch",
    "level_cost",
]
# These may be given several times, as a list.
REPEATED = ["column", "header", "sheet", "encoding", "decimal"]


def options(keywords: Mapping[str, Any]) -> tuple[list[tuple[str, str]], bool]:
    """The keywords as the command line's keys and values, and header_metric."""
    if unknown := [keyword for keyword in keywords if keyword not in KEYWORDS]:
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    pairs = []
    for keyword, value in keywords.items():
        if value is not None and keyword != "header_metric":
            with blaming(keyword):
                pairs += [(keyword, text) for text in _texts(keyword, value)]
    return pairs, bool(keywords.get("header_metric"))


def _texts(keyword: str, value: Any) -> Iterable[str]:
    if isinstance(value, str):
        return [value]
    if keyword == "cross_aisles":
        return [" ".join(repr(float(y)) for y in value)]
    if not isinstance(value, Iterable):
        return [str(value)]
    pairs = [f"{key}={it}" for key, it in value.items()] if isinstance(value, Mapping) else None
    items = pairs or [str(item) for item in value]
    return items if keyword in REPEATED else [" ".join(items) or "none"]


def cells(frame: Any, *, with_index: bool) -> list[list[float | str]]:
    """A DataFrame's header and rows."""
    index = frame.index.to_frame(name=range(frame.index.nlevels))
    headings = [name or "" for name in frame.index.names] if with_index else []
    parts = [index, frame] if with_index else [frame]
    columns = [_column(part.iloc[:, at]) for part in parts for at in range(part.shape[1])]
    header: list[float | str] = [_text(heading) for heading in [*headings, *frame.columns]]
    return [header, *map(list, zip(*columns, strict=True))]


def rows(frame: Any) -> list[list[float | str]]:
    """A table's header and rows, with its index if that has a name."""
    return cells(frame, with_index=index_columns(frame) > 0)


def index_columns(frame: Any) -> int:
    """How many columns of `rows` are the index's."""
    return len(frame.index.names) if any(name is not None for name in frame.index.names) else 0


def _column(series: Any) -> list[float | str]:
    # A single-precision number means its shortest decimal form, as it does in a file.
    is_real = series.dtype.kind == "f"
    return [
        "" if is_missing else float(str(value)) if is_real or type(value) is float else _text(value)
        for value, is_missing in zip(series.array, series.isna(), strict=True)
    ]


def _text(value: object) -> str:
    return str(value).encode(errors="replace").decode()


def in_rows(message: str) -> str:
    """With the lines of a table as the positions of its rows."""

    def row(match: re.Match[str]) -> str:
        return f"row {int(match[1]) - 2}" if int(match[1]) > 1 else "its header"

    return re.sub(r"\bline (\d+)", row, message)
