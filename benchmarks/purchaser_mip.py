"""Laporte, Riera-Ledesma and Salazar's model of the travelling purchaser problem, in HiGHS.

It has a column for each edge, market and offer. Connectivity cuts are added to the LP until none is
violated, and then to the MIP until its answer has no subtour. Costs must be symmetric.
"""

import itertools
import operator
from collections import defaultdict

import highspy
from ortools.graph.python import max_flow  # type: ignore[import-untyped]

from tpplib import Problem

# Flows are whole numbers of this many to one use of an edge.
SCALE = 1_000_000
LEAST_VIOLATION = 0.02

# What must be fetched from the depot: for some nodes, a column and its share of one whole visit.
Need = list[tuple[int, int, float]]


def distances_from_the_depot(costs: list[list[int]]) -> list[int]:
    """By Bellman and Ford's method, since a way through other nodes may be shorter than the edge."""
    away = [0, *costs[0][1:]]
    while (shorter := [0, *(min(map(operator.add, away, row)) for row in costs[1:])]) != away:
        away = shorter
    return away


class PurchaserMip:
    def __init__(self, problem: Problem, known: int) -> None:
        """`known` is the cost of a tour."""
        self.model = highspy.Highs()  # type: ignore[no-untyped-call]
        self.model.silent()
        self.known, self.nodes = known, range(len(problem.costs))
        # Column `node` is that node's visit.
        for node in self.nodes:
            self.column(0, 1, lower=int(node == 0))
        away = distances_from_the_depot(problem.costs)
        most_travel = known - sum(
            pieces * min(offer.price for offer in offers) for pieces, offers in problem.products
        )
        # A tour to one market uses its edge twice.
        self.edges = {
            (a, b): self.column(problem.costs[a][b], 2 if a == 0 else 1)
            for a, b in itertools.combinations(self.nodes, 2)
            if away[a] + problem.costs[a][b] + away[b] <= most_travel
        }
        self.integers = self.model.getNumCol()
        for node in self.nodes:
            ends = {column: 1.0 for edge, column in self.edges.items() if node in edge}
            self.row(0, 0, ends | {node: -2})
        self.needs: list[Need] = [[(node, node, 1)] for node in self.nodes[1:]]
        for pieces, offers in problem.products:
            bought = [self.column(offer.price, pieces) for offer in offers]
            self.row(pieces, pieces, dict.fromkeys(bought, 1))
            for offer, column in zip(offers, bought, strict=True):
                self.row(0, highspy.kHighsInf, {offer.node: min(pieces, offer.stock), column: -1})
            self.needs.append(
                [(it.node, column, 1 / pieces) for it, column in zip(offers, bought, strict=True)]
            )

    def column(self, cost: int, upper: int, lower: int = 0) -> int:
        self.model.addCol(cost, lower, upper, 0, [], [])
        return int(self.model.getNumCol()) - 1

    def row(self, lower: float, upper: float, entries: dict[int, float]) -> None:
        self.model.addRow(lower, upper, len(entries), list(entries), list(entries.values()))

    def optimum(self) -> int:
        while self.solve() <= self.known - 0.99 and self.cut():
            pass
        if self.model.getObjectiveValue() > self.known - 0.99:
            return self.known
        for column in range(self.integers):
            self.model.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        self.model.setOptionValue("mip_rel_gap", 0.0)
        self.model.setOptionValue("objective_bound", self.known + 0.5)
        while (cost := round(self.solve())) < self.known and self.cut():
            pass
        return cost

    def solve(self) -> float:
        self.model.run()
        if self.model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise SystemExit(f"HiGHS ends with {self.model.getModelStatus()}")
        return float(self.model.getObjectiveValue())

    def cut(self) -> bool:
        """Adds the violated cuts, at most one for each set. Returns whether there were any."""
        values, source = self.model.getSolution().col_value, len(self.nodes)
        used = [(edge, values[column]) for edge, column in self.edges.items() if values[column] > 0]
        found: dict[frozenset[int], Need] = {}
        for need in self.needs:
            flow, wanted = max_flow.SimpleMaxFlow(), 0.0
            for (a, b), value in used:
                flow.add_arc_with_capacity(a, b, round(SCALE * value))
                flow.add_arc_with_capacity(b, a, round(SCALE * value))
            for node, column, share in need:
                wanted += (amount := 2 * share * max(0, values[column]))
                flow.add_arc_with_capacity(source, node, round(SCALE * amount))
            flow.solve(source, 0)
            if flow.optimal_flow() / SCALE < wanted - LEAST_VIOLATION:
                found[frozenset(flow.get_source_side_min_cut()) - {source}] = need
                found[frozenset(self.nodes) - set(flow.get_sink_side_min_cut())] = need
        for part, need in found.items():
            self.connect(part, need)
        return bool(found)

    def connect(self, part: frozenset[int], need: Need) -> None:
        """The tour enters `part` if it meets `need` there. The row uses the smaller side's edges."""
        side = sorted(part if 2 * len(part) < len(self.nodes) else frozenset(self.nodes) - part)
        entries: dict[int, float] = defaultdict(float, dict.fromkeys(side, 1))
        for edge in filter(self.edges.__contains__, itertools.combinations(side, 2)):
            entries[self.edges[edge]] = -1
        for node, column, share in need:
            entries[column] -= share if node in part else 0
        self.row(0, highspy.kHighsInf, {key: value for key, value in entries.items() if value})
