"""Plain and clustered instances, made from the points of GTSPLIB's files."""

import math
import re
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Base:
    """A TSPLIB instance with coordinates."""

    name: str
    metric: str
    points: list[tuple[float, float]]

    def as_tsplib(self) -> str:
        lines = [f"NAME : {self.name}", "TYPE : TSP", f"DIMENSION : {len(self.points)}"]
        lines += [f"EDGE_WEIGHT_TYPE : {self.metric}", "NODE_COORD_SECTION"]
        lines += [f"{node} {x} {y}" for node, (x, y) in enumerate(self.points, 1)]
        return "\n".join([*lines, "EOF", ""])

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
        rows = [f"{x},{y},f{family}" for (x, y), (_, family) in zip(customers, nearest, strict=True)]
        return "\n".join(["distance: rounded", "x,y,family", f"{depot[0]},{depot[1]},depot", *rows, ""])


def read_base(folder: Path, name: str) -> Base:
    """From the file whose name is the base's after the number of its sets."""
    path = next(path for path in folder.glob("*.gtsp") if path.stem.lstrip("0123456789") == name)
    header, rest = path.read_text(encoding="latin-1").split("NODE_COORD_SECTION")
    rows = [line.split() for line in rest.split("GTSP_SET_SECTION")[0].splitlines()]
    points = [(float(row[1]), float(row[2])) for row in rows if len(row) == 3]
    return Base(name, re.findall(r"EDGE_WEIGHT_TYPE\s*:\s*(\w+)", header)[0], points)
