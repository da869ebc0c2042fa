"""Random orders in pieces with prices, and CP-SAT's proofs of them."""

import itertools
import json
import math
import random
import subprocess
import sys
from dataclasses import dataclass

from harness import ROOT, THREADS, PeerAnswer

SIDE = 1000


@dataclass(frozen=True)
class Offer:
    node: int
    stock: int
    price: int


@dataclass(frozen=True)
class Purchase:
    """Node 0 is the depot. Each product has its pieces and its offers."""

    name: str
    points: list[tuple[int, int]]
    products: list[tuple[int, list[Offer]]]

    def as_table(self) -> str:
        lines = ["distance: rounded", "name,x,y,family,pieces,stock,price"]
        lines.append(f"depot,{self.points[0][0]},{self.points[0][1]},depot,,,")
        for number, (pieces, offers) in enumerate(self.products):
            for offer in offers:
                x, y = self.points[offer.node]
                lines.append(
                    f"m{offer.node},{x},{y},p{number},{pieces},{offer.stock},{offer.price}"
                )
        return "\n".join(lines) + "\n"

    def as_json(self, time_limit: float) -> str:
        """As an external program reads it."""
        costs = [[round(math.dist(a, b)) for b in self.points] for a in self.points]
        families = [
            {
                "members": [it.node for it in offers],
                "pieces": pieces,
                "offers": list(map(vars, offers)),
            }
            for pieces, offers in self.products
        ]
        job = {"time_limit": time_limit, "seed": 1, "threads": THREADS}
        return json.dumps(
            {**job, "depot": True, "end": "start", "costs": costs, "families": families}
        )


def generate(places: int, products: int, seed: int) -> Purchase:
    """A product is sold at a third of the places, with 1 to 20 pieces at 5 to 50 each."""
    name = f"n{places}_p{products}_{seed}"
    draw = random.Random(name)
    points = [(draw.randrange(SIDE), draw.randrange(SIDE)) for _ in range(places)]
    lines, unused = [], set(range(1, places))
    for number in range(products):
        nodes = set(draw.sample(range(1, places), places // 3))
        # A table has a row for each place, so the last product is sold wherever no other is.
        nodes |= unused if number == products - 1 else set()
        unused -= nodes
        offers = [Offer(node, draw.randint(1, 20), draw.randint(5, 50)) for node in sorted(nodes)]
        lines.append((min(sum(offer.stock for offer in offers), draw.randint(1, 25)), offers))
    return Purchase(name, points, lines)


def generated(seed: int) -> list[Purchase]:
    sizes = itertools.product([10, 20, 30, 40, 50], [5, 15, 40], [seed, seed + 1])
    return [generate(*size) for size in sizes]


def cp_sat(purchase: Purchase, time_limit: float) -> PeerAnswer:
    """The example's proof, in the time that its search takes by its own clock."""
    command = [sys.executable, str(ROOT / "examples" / "cp_sat.py")]
    problem = purchase.as_json(time_limit) + "\n"
    done = subprocess.run(command, input=problem, capture_output=True, text=True, check=True)
    last = json.loads(done.stdout.splitlines()[-1])
    return PeerAnswer(last["lower_bound"] if last["proved"] else None, last["seconds"])
