"""What a call from Python costs, on 1,000 small orders. It fails if a target is missed."""

import random
import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy

import ftsp
from harness import THREADS, say

ORDERS, PRODUCTS, PLACES = 1000, 10, 5
FAMILIES = [
    (range(1 + PLACES * product, 1 + PLACES * (product + 1)), 1) for product in range(PRODUCTS)
]


def points(draw: random.Random) -> list[tuple[int, int]]:
    """In 12 aisles, 40 deep."""
    return [(0, 0)] + [
        (3 * draw.randrange(12), draw.randint(1, 40)) for _ in range(PRODUCTS * PLACES)
    ]


def in_aisles(draw: random.Random) -> dict[str, Any]:
    return {"coordinates": points(draw), "cross_aisles": [0, 41]}


def in_the_plane(draw: random.Random) -> dict[str, Any]:
    at = numpy.array(points(draw)) @ [1, 1j]
    return {"costs": abs(at[:, None] - at)}


def measure(make: Callable[[random.Random], dict[str, Any]]) -> bool:
    """All that is not the solver's own time counts as the call's, making the Instance included."""
    draw = random.Random(1)
    orders = [make(draw) for _ in range(ORDERS)]
    overheads, proved, began = [], 0, time.perf_counter()
    for order in orders:
        started = time.perf_counter()
        result = ftsp.solve(ftsp.Instance(families=FAMILIES, **order), threads=THREADS)
        overheads.append(1000 * (time.perf_counter() - started - result.seconds))
        proved += result.status == "optimal"
    seconds, overhead = time.perf_counter() - began, statistics.mean(overheads)
    say(
        f"{make.__name__}: {proved} of {ORDERS} proved in {seconds:.2f} s; a call costs {overhead:.2f} ms more than its solve"
    )
    return proved == ORDERS and seconds < 10 and overhead < 1


if __name__ == "__main__":
    raise SystemExit(not all([measure(in_aisles), measure(in_the_plane)]))
