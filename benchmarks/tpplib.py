"""Reads TPPLIB's files and the prize-collecting ones, with no help from ftsp."""

import gzip
import itertools
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from purchases import Offer

Point = tuple[float, float]


@dataclass(frozen=True)
class Problem:
    """Node 0 is the depot. Each product has its pieces and its offers."""

    costs: list[list[int]]
    products: list[tuple[int, list[Offer]]]

    def cost(self, tour: list[int]) -> int:
        stops = set(tour)
        if 0 not in stops or len(stops) < len(tour):
            raise SystemExit("a tour lacks the depot or repeats a node")
        total = sum(self.costs[a][b] for a, b in itertools.pairwise([*tour, tour[0]]))
        for wanted, offers in self.products:
            for offer in sorted(offers, key=lambda offer: offer.price):
                taken = min(wanted, offer.stock) if offer.node in stops else 0
                total, wanted = total + taken * offer.price, wanted - taken
            if wanted:
                raise SystemExit("a tour comes back short")
        return total


def on_the_globe(a: Point, b: Point) -> int:
    """TSPLIB's GEO, whose coordinates are degrees with minutes after the point."""
    north, east, far_north, far_east = (
        3.141592 * (math.trunc(it) + (it - math.trunc(it)) * 5 / 3) / 180 for it in (*a, *b)
    )
    across, along = math.cos(east - far_east), math.cos(north - far_north)
    cosine = ((1 + across) * along - (1 - across) * math.cos(north + far_north)) / 2
    return int(6378.388 * math.acos(min(1, cosine)) + 1)


METRICS: dict[str, Callable[[Point, Point], int]] = {
    "EUC_2D": lambda a, b: int(math.dist(a, b) + 0.5),
    "CEIL_2D": lambda a, b: math.ceil(math.dist(a, b)),
    "ATT": lambda a, b: math.ceil(math.sqrt(((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / 10)),
    "GEO": on_the_globe,
}


def fields(path: Path) -> dict[str, list[str]]:
    """The words after each keyword of a file in TSPLIB's format."""
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    _, *parts = re.split(r"^([A-Z_]+)[ \t]*:?", data.decode("latin-1"), flags=re.MULTILINE)
    return {key: text.split() for key, text in zip(parts[::2], parts[1::2], strict=True)}


def read_costs(file: dict[str, list[str]]) -> list[list[int]]:
    nodes = range(int(file["DIMENSION"][0]))
    if "EDGE_WEIGHT_SECTION" in file:
        weights = map(int, file["EDGE_WEIGHT_SECTION"])
        if file["EDGE_WEIGHT_FORMAT"] == ["FULL_MATRIX"]:
            return [[next(weights) for _ in nodes] for _ in nodes]
        upper = dict(zip(itertools.combinations(nodes, 2), weights, strict=True))
        return [[upper.get((min(a, b), max(a, b)), 0) for b in nodes] for a in nodes]
    numbers = list(map(float, file["NODE_COORD_SECTION"]))
    points = list(zip(numbers[1::3], numbers[2::3], strict=True))
    if "OFFER_SECTION" in file:
        return [[int(math.dist(a, b)) for b in points] for a in points]
    metric = METRICS[file["EDGE_WEIGHT_TYPE"][0]]
    return [[0 if a is b else metric(a, b) for b in points] for a in points]


def read(path: Path) -> Problem:
    file = fields(path)
    if "PRIZE_LIMIT" in file:
        scores = enumerate(file["NODE_SCORE_SECTION"][1::2])
        prizes = [Offer(node, int(score), 0) for node, score in scores]
        return Problem(read_costs(file), [(int(file["PRIZE_LIMIT"][0]), prizes)])
    products: list[tuple[int, list[Offer]]] = [(int(it), []) for it in file["DEMAND_SECTION"][2::2]]
    numbers = map(int, file["OFFER_SECTION"])
    for market in numbers:
        for _ in range(next(numbers)):
            product, price, stock = itertools.islice(numbers, 3)
            products[product - 1][1].append(Offer(market - 1, stock, price))
    return Problem(read_costs(file), products)
