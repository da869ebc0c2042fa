"""An external solver to copy: nearest neighbour with some noise, again and again until the limit.

ftsp run campaigns/external.toml --solver 'greedy=python3 examples/greedy.py' ...
"""

import itertools
import json
import math
import random
import sys
import time
from collections import Counter
from typing import Any

problem = json.loads(sys.stdin.readline())
deadline = time.monotonic() + problem["time_limit"]
draw = random.Random(problem["seed"])
costs = [[math.inf if cost is None else cost for cost in row] for row in problem["costs"]]
# On the benchmark's instances these are always [0], [] and True.
first = [0] if problem["depot"] else []
last = [problem["end"]] if isinstance(problem["end"], int) else []
returns = problem["end"] == "start"


def stock(family: dict[str, Any]) -> Counter[int]:
    """What each node holds of a family: some pieces, or else one visit."""
    held = Counter[int]()
    for offer in family.get("offers", [{"node": node, "stock": 1} for node in family["members"]]):
        held[offer["node"]] += offer["stock"]
    return held


stocks = [stock(family) for family in problem["families"]]


def build_tour(noise: float) -> list[int]:
    tour = list(first)
    wanted = [family.get("pieces", family.get("visits")) for family in problem["families"]]

    def pick_at(node: int) -> None:
        wanted[:] = [count - held[node] for count, held in zip(wanted, stocks, strict=True)]

    def nearness(node: int) -> float:
        return (costs[tour[-1]][node] if tour else 1.0) * (1 + noise * draw.random())

    for node in first + last:
        pick_at(node)
    while useful := {node for f, held in enumerate(stocks) if wanted[f] > 0 for node in held}:
        tour.append(min(sorted(useful - {*tour, *last}), key=nearness))
        pick_at(tour[-1])
    return tour + last


def purchase(family: dict[str, Any], stops: set[int]) -> float:
    """What a family's pieces cost at these stops. Its offers come cheapest first."""
    lacking, paid = family.get("pieces", 0), 0.0
    for offer in family.get("offers", []):
        taken = min(lacking, offer["stock"]) if offer["node"] in stops else 0
        lacking, paid = lacking - taken, paid + taken * offer["price"]
    return paid


best = math.inf
while best == math.inf or time.monotonic() < deadline:
    tour = build_tour(noise=draw.random())
    cost = sum(costs[a][b] for a, b in itertools.pairwise(tour + tour[:1] if returns else tour))
    cost += sum(purchase(family, set(tour)) for family in problem["families"])
    if cost < best:
        best = cost
        print(json.dumps({"tour": tour}), flush=True)
