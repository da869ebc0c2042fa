"""Clustered instances, made from the points of TSPLIB's files."""

import math
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Base:
    """A TSPLIB instance with coordinates."""

    points: list[tuple[float, float]]

    def as_clustered_table(self, size: int) -> str:
        """Families of `size` in the mean, with one visit each, and the first point as the depot.

        As in GTSPLIB, each centre is the point farthest from those before, and a point joins the
        nearest centre.
        """
        depot, *customers = self.points
        nearest = [(math.dist(depot, point), 0) for point in customers]
        for family in range(math.ceil(len(customers) / size)):
            centre = customers[nearest.index(max(nearest))]
            others = [(math.dist(centre, point), family) for point in customers]
            nearest = list(map(min, nearest, others)) if family else others
        rows = [
            f"{x},{y},f{family}" for (x, y), (_, family) in zip(customers, nearest, strict=True)
        ]
        return "\n".join(
            ["distance: rounded", "x,y,family", f"{depot[0]},{depot[1]},depot", *rows, ""]
        )


def read_base(path: Path) -> Base:
    section = path.read_text(encoding="latin-1").split("NODE_COORD_SECTION")[1]
    rows = [line.split() for line in section.splitlines()]
    return Base([(float(row[1]), float(row[2])) for row in rows if len(row) == 3])
