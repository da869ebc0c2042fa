"""An external solver to copy: nearest neighbour with some noise, again and again until the limit.

ftsp run campaigns/external.toml --solver 'greedy=python3 examples/greedy.py' ...
"""

import itertools
import json
import math
import random
import sys
import time

problem = json.loads(sys.stdin.readline())
deadline = time.monotonic() + problem["time_limit"]
draw = random.Random(problem["seed"])
costs = [[math.inf if cost is None else cost for cost in row] for row in problem["costs"]]
# On the benchmark's instances these are always [0], [] and True.
first = [0] if problem["depot"] else []
last = [problem["end"]] if isinstance(problem["end"], int) else []
returns = problem["end"] == "start"


def build_tour(noise: float) -> list[int]:
    tour, wanted = list(first), [dict(family) for family in problem["families"]]

    def pick_at(node: int) -> None:
        for family in wanted:
            family["visits"] -= node in family["members"]

    def nearness(node: int) -> float:
        return (costs[tour[-1]][node] if tour else 1.0) * (1 + noise * draw.random())

    for node in first + last:
        pick_at(node)
    while useful := {node for f in wanted if f["visits"] > 0 for node in f["members"]}:
        tour.append(min(sorted(useful - {*tour, *last}), key=nearness))
        pick_at(tour[-1])
    return tour + last


best = math.inf
while best == math.inf or time.monotonic() < deadline:
    tour = build_tour(noise=draw.random())
    cost = sum(costs[a][b] for a, b in itertools.pairwise(tour + tour[:1] if returns else tour))
    if cost < best:
        best = cost
        print(json.dumps({"tour": tour}), flush=True)
