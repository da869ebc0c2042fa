"""Random matrices: costs with no geometry, in families with one visit each."""

import random
from dataclasses import dataclass

HIGHEST_COST = 1000


@dataclass(frozen=True)
class Matrix:
    """Equal families, between whose members each cost is drawn evenly from 1 to the highest."""

    families: int
    members: int
    symmetric: bool

    @property
    def name(self) -> str:
        return f"{'symmetric' if self.symmetric else 'asymmetric'}_{self.families}x{self.members}"

    def as_gtsp(self, seed: int) -> str:
        draw, nodes = random.Random(f"{self.name} {seed}"), range(self.families * self.members)
        costs = [[0 if a == b else draw.randint(1, HIGHEST_COST) for b in nodes] for a in nodes]
        if self.symmetric:
            costs = [[costs[min(a, b)][max(a, b)] for b in nodes] for a in nodes]
        sets = [
            [family + 1, *(node + 1 for node in nodes[family :: self.families]), -1]
            for family in range(self.families)
        ]
        lines = [
            f"NAME : {self.name}",
            f"TYPE : {'GTSP' if self.symmetric else 'AGTSP'}",
            f"DIMENSION : {len(nodes)}",
            f"GTSP_SETS : {self.families}",
            "EDGE_WEIGHT_TYPE : EXPLICIT",
            "EDGE_WEIGHT_FORMAT : FULL_MATRIX",
            "EDGE_WEIGHT_SECTION",
            *(" ".join(map(str, row)) for row in costs),
            "GTSP_SET_SECTION",
            *(" ".join(map(str, row)) for row in sets),
        ]
        return "\n".join([*lines, "EOF", ""])


MATRICES = [
    Matrix(families, members, symmetric)
    for symmetric in (False, True)
    for families, members in [(25, 5), (100, 2), (100, 5), (200, 5)]
]
