"""Planning a warehouse's day."""

import importlib
import json
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _convert, _native, _reading
from ._convert import FilePath, blaming

ROUTES = ["order", "cost", "status", "lower_bound", "s_shape", "by_name"]
PICKS = ["route", "stop", "bin", "sku", "pieces", "order", "line"]
UNFILLED = ["order", "sku", "bin", "wanted", "missing", "reason", "line"]
OFF_FLOOR = ["bin", "reason", "line", "is_wanted"]
# The line of a DataFrame's first row, beneath its header.
FIRST_LINE = 2


class Unfilled(UserWarning):
    """Some lines of the orders are not picked, or bins with ordered products are not on the floor."""


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """A day's routes, as DataFrames.

    routes: each route's order or wave, its cost, and its status on the stock that was left.
    picks: each route's bins, products and pieces, in walking order.
    unfilled: the lines that lack pieces, and why.
    off_floor: the stock's bins that are not on the floor, and why.
    stock: the stock's own table, with the pieces that are left.
    cost: that of all routes.
    s_shape, by_name: the cost of the same bins in S-shape, and in the order of their names.

    A column `line` is the line in a file, or the position of the row in a DataFrame.
    """

    routes: Any
    picks: Any
    unfilled: Any
    off_floor: Any
    stock: Any
    cost: float
    s_shape: float | None
    by_name: float | None

    def __repr__(self) -> str:
        return (
            f"<Plan: {len(self.routes)} routes cost {self.cost:g}, {len(self.unfilled)} unfilled>"
        )


def pick(
    stock: Any,
    orders: Any,
    floor: Any = None,
    *,
    out: FilePath | None = None,
    threads: int | None = None,
    effort: float = 1,
    **reading: Any,
) -> Plan:
    """Plans a route for each order or wave, as `ftsp pick` does. It needs pandas.

    stock: a DataFrame or a file, with columns such as bin, sku and stock.
    orders: the same, with order, sku and pieces, and perhaps wave and bin.
    floor: a DataFrame of walkways (from, to, length, one-way), a file, or a dict of the keywords
        that describe aisles, such as {"cross_aisles": [0, 20], "depot": (0, 0)}.
    out: a folder for the page, the pick lists and the other files.

    The other keywords are those of `read`. What cannot be filled is a warning of the class Unfilled.
    """
    pandas = importlib.import_module("pandas")
    if isinstance(floor, Mapping):
        floor, reading = None, {key.replace("-", "_"): it for key, it in floor.items()} | reading
    if unheeded := [it for it in ("matrix", "rate", "header_metric") if it in reading]:
        raise TypeError(f"unexpected keyword argument {unheeded[0]!r}")
    tables = _table("stock", stock), _table("orders", orders)
    with blaming("threads or effort"):
        threads, effort = None if threads is None else _convert.whole(threads), float(effort)
    try:
        plan = _native.pick(
            (*tables, None if floor is None else _table("floor", floor)),
            _reading.options(reading)[0],
            threads,
            effort,
            None if out is None else _convert.path("out", out),
        )
    except ValueError as error:
        is_of_a_frame = re.match(r"(stock|orders|floor)[,:] ", str(error))
        raise ValueError(_reading.in_rows(str(error)) if is_of_a_frame else str(error)) from None

    def frame(records: list[dict[str, Any]], columns: list[str], source: Any) -> Any:
        table = pandas.DataFrame(records, columns=columns)
        return table.assign(line=table["line"] - FIRST_LINE) if _is_frame(source) else table

    answer = json.loads(plan.answer)
    picks = [{"route": it["order"], **pick} for it in answer["routes"] for pick in it["picks"]]
    lost = sum(it["is_wanted"] for it in answer["off_floor"])
    if answer["unfilled"] or lost:
        counts = (
            f"lines not filled: {len(answer['unfilled'])}, wanted bins not on the floor: {lost}"
        )
        warnings.warn(f"{counts}. See `unfilled` and `off_floor`", Unfilled, stacklevel=2)
    s_shape, by_name = (answer[key] and answer[key]["cost"] for key in ("s_shape", "by_name"))
    return Plan(
        routes=pandas.DataFrame(answer["routes"], columns=ROUTES),
        picks=frame(picks, PICKS, orders),
        unfilled=frame(answer["unfilled"], UNFILLED, orders),
        off_floor=frame(answer["off_floor"], OFF_FLOOR, stock),
        stock=_stock_left(pandas, stock, plan),
        cost=answer["cost"],
        s_shape=s_shape,
        by_name=by_name,
    )


def _is_frame(table: object) -> bool:
    return hasattr(table, "iloc")


def _table(keyword: str, table: Any) -> Path | list[list[float | str]]:
    if not _is_frame(table):
        return _convert.path(keyword, table)
    with blaming(keyword):
        return _reading.rows(table)


def _stock_left(pandas: Any, stock: Any, plan: _native.NativePlan) -> Any:
    """A copy of the user's DataFrame. Of a file, every cell but the pieces stays text."""
    column = plan.stock_column
    if _is_frame(stock):
        table = stock.reset_index() if _reading.index_columns(stock) else stock.copy()
    else:
        headings, *rows = plan.stock
        table = pandas.DataFrame(rows, columns=headings)
    if column is not None:
        pieces = list(table.iloc[:, column])
        for line, row, left in plan.drawn:
            pieces[line - FIRST_LINE if _is_frame(stock) else row] = left
        counts = [int(it) if isinstance(it, str) and it.isdecimal() else it for it in pieces]
        table.isetitem(column, pandas.Series(counts, index=table.index))
    has_index = _is_frame(stock) and _reading.index_columns(stock)
    return table.set_index(list(table.columns[: stock.index.nlevels])) if has_index else table
