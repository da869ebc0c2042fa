"""Heßler and Irnich's network-flow model of picking in one block, in HiGHS.

A walk is a path through Ratliff and Rosenthal's states, with an arc for each way to work an aisle
and to cross to the next. One row for each product makes the path pass enough of its places or its stock.
"""

import itertools
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import highspy

from harness import THREADS, PeerAnswer
from warehouses import Warehouse

# The legs so far at the front and back end of an aisle: none, an odd number, or an even number.
NONE, ODD, EVEN = 0, 1, 2
# The two ends, and the number of pieces that the walk has so far.
State = tuple[int, int, int]
EMPTY: State = (NONE, NONE, 0)
CLOSED: State = (NONE, NONE, 1)


@dataclass(frozen=True)
class Way:
    """A way to work an aisle: the legs that it adds at each end, and the values of y it passes."""

    legs: tuple[int, int]
    joins: bool
    length: int
    passed: tuple[int, ...]


def ways(ys: list[int], depth: int) -> Iterator[Way]:
    """For an aisle with places at these `ys`, in rising order."""
    yield Way((0, 0), False, 0, ())
    for times in (1, 2):
        yield Way((times, times), True, times * depth, tuple(ys))
    for index, y in enumerate(ys):
        yield Way((2, 0), False, 2 * y, tuple(ys[: index + 1]))
        yield Way((0, 2), False, 2 * (depth - y), tuple(ys[index:]))
    for (low, front), (high, back) in itertools.combinations(enumerate(ys), 2):
        yield Way((2, 2), False, 2 * (front + depth - back), (*ys[: low + 1], *ys[high:]))


def with_legs(end: int, legs: int) -> int:
    return end if legs == 0 else ODD if (end + legs) % 2 else EVEN


def after_aisle(state: State, way: Way) -> State | None:
    front, back, pieces = state
    if way.legs == (0, 0):
        return state
    if state == CLOSED:
        return None
    new = sum(end == NONE and legs > 0 for end, legs in zip((front, back), way.legs, strict=True))
    ends = with_legs(front, way.legs[0]), with_legs(back, way.legs[1])
    return (*ends, 1 if way.joins else pieces + new)


def crossings(state: State) -> Iterator[tuple[State, int]]:
    """Each state at the next aisle, with the legs that lead there."""
    front, back, pieces = state
    if state in (EMPTY, CLOSED):
        yield state, 0
    elif front == ODD:
        yield state, 2
    elif pieces == 2:
        yield state, 4
    else:
        yield CLOSED, 0
        if front == back:
            yield state, 4
        if front == EVEN:
            yield (EVEN, NONE, 1), 2
        if back == EVEN:
            yield (NONE, EVEN, 1), 2


def build(warehouse: Warehouse) -> highspy.Highs:
    """The depot is one more product."""
    stock: dict[int, dict[int, Counter[int]]] = defaultdict(lambda: defaultdict(Counter))
    demands = [product.demand for product in warehouse.products] + [1]
    lots = [product.lots() for product in warehouse.products] + [[(warehouse.depot, 1)]]
    for product, own in enumerate(lots):
        for (x, y), count in own:
            stock[x][y][product] += count
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.silent()
    for demand in demands:
        model.addRow(demand, highspy.kHighsInf, 0, [], [])
    rows: dict[tuple[int, State], int] = {}
    aisles = sorted(stock)

    def row(stage: int, state: State) -> int:
        if (stage, state) not in rows:
            rows[stage, state] = model.getNumRow()
            balance = int((stage, state) == (2 * len(aisles), CLOSED)) - int(stage == 0)
            model.addRow(balance, balance, 0, [], [])
        return rows[stage, state]

    def add_arc(stage: int, ends: tuple[State, State], length: int, visits: Counter[int]) -> None:
        entries = {product: min(count, demands[product]) for product, count in visits.items()}
        entries |= {row(stage, ends[0]): -1, row(stage + 1, ends[1]): 1}
        model.addCol(length, 0, 1, len(entries), list(entries), list(entries.values()))
        model.changeColIntegrality(model.getNumCol() - 1, highspy.HighsVarType.kInteger)

    states = {EMPTY}
    for index, (x, onward) in enumerate(zip(aisles, [*aisles[1:], aisles[-1]], strict=True)):
        worked = set()
        for way in ways(sorted(stock[x]), warehouse.cross_aisles[1]):
            visits = sum((stock[x][y] for y in way.passed), Counter[int]())
            for state in sorted(states):
                if (after := after_aisle(state, way)) is not None:
                    worked.add(after)
                    add_arc(2 * index, (state, after), way.length, visits)
        states = set()
        for state in sorted(worked):
            for after, legs in crossings(state):
                states.add(after)
                add_arc(2 * index + 1, (state, after), legs * (onward - x), Counter())
    return model


def network_flow(warehouse: Warehouse, time_limit: float) -> PeerAnswer:
    """HiGHS's proof, without the time that building the model takes."""
    model = build(warehouse)
    model.setOptionValue("threads", THREADS)
    model.setOptionValue("time_limit", float(time_limit))
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_abs_gap", 1.99)  # A closed walk's length is even.
    started = time.perf_counter()
    model.run()
    proved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    cost = round(model.getObjectiveValue()) if proved else None
    return PeerAnswer(cost, time.perf_counter() - started)
