"""How long `ftsp pick` takes for a warehouse's day, from its files to its saved folder.

It prints a row of CSV for each part, and fails if a route is not proved. The warehouses are generated:
each bin holds one product, each product lies in 1 to 10 bins, and an order has 1 to 20 lines.
"""

import argparse
import csv
import os
import random
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from harness import FTSP, THREADS, say

AISLES = 50
AISLE_PITCH = 3
# The bins at one point of an aisle: two faces with five levels each.
SHELVES = [f"{side}-{level}" for side in "LR" for level in range(1, 6)]
# The side of a square hall in which every point is a junction of walkways.
HALL = 101


@dataclass(frozen=True)
class Part:
    orders: int
    bins: int = 50_000
    floor: str = "aisles"
    end: str = "start"
    # A bin holds up to this many pieces for each 10,000 orders, and a line wants 1 to 5.
    most_stock: int = 60


ROUND_TRIPS = {
    "day": Part(10_000),
    "one-way": Part(1_000, floor="one-way"),
    "walkways": Part(1_000, bins=10_000, floor="walkways"),
    "hall": Part(1_000, bins=10_000, floor="hall"),
}
PARTS = {
    **ROUND_TRIPS,
    "more-bins": Part(10_000, bins=500_000),
    "more-orders": Part(100_000, most_stock=600),
    **{f"{name}-anywhere": replace(it, end="anywhere") for name, it in ROUND_TRIPS.items()},
    **{f"{name}-to-packing": replace(it, end="packing") for name, it in ROUND_TRIPS.items()},
}


def in_aisles(part: Part) -> tuple[list[str], str]:
    """The bins, and the floor's file."""
    bays = part.bins // AISLES // len(SHELVES)
    spots = [f"{aisle + 1}-{bay + 1}" for aisle in range(AISLES) for bay in range(bays)]
    right = AISLE_PITCH * (AISLES - 1)
    floor = (
        "bin-pattern: {aisle}-{bay}-{any}-{level}\nbay-pitch: 1\n"
        f"aisles: 0 to {right} by {AISLE_PITCH}\ncross-aisles: 0 {bays + 1}\n"
        + ("one-way-up: odd\none-way-down: even\n" if part.floor == "one-way" else "")
        + f"name,x,y\ndepot,0,0\npacking,{right},0\n"
    )
    return [f"{spot}-{shelf}" for spot in spots for shelf in SHELVES], floor


def walkways(part: Part, draw: random.Random) -> Iterator[tuple[int, int, int, int, float, bool]]:
    """About 20,000, as the coordinates of both ends, the length, and whether it is one-way."""
    if part.floor == "hall":
        for a in range(HALL):
            for b in range(HALL - 1):
                yield a, b, a, b + 1, draw.randint(10, 30) / 10, False
                yield b, a, b + 1, a, draw.randint(10, 30) / 10, False
        return
    # An L-shaped hall of 100 aisles, with a cross-aisle every 50 bays. Every tenth aisle is one-way.
    for aisle in range(100):
        x, depth = AISLE_PITCH * aisle, 300 if aisle < 50 else 100
        yield from ((x, y, x, y + 1, 1, aisle % 10 == 5) for y in range(depth))
        crosses = range(0, depth + 1, 50) if aisle > 0 else []
        yield from ((x - AISLE_PITCH, y, x, y, AISLE_PITCH, False) for y in crosses)


def on_walkways(part: Part, draw: random.Random) -> tuple[list[str], str]:
    rows = list(walkways(part, draw))
    names = {it: f"{it[0]}-{it[1]}" for row in rows for it in (row[:2], row[2:4])}
    ends = {(0, 0): "depot", max(it for it in names if it[1] == 0): "packing"}
    bins = draw.sample([name for point, name in names.items() if point not in ends], part.bins)
    names |= ends
    lines = [
        f"{names[x, y]},{names[u, v]},{length},{'yes' if is_one_way else 'no'},{x},{y},{u},{v}\n"
        for x, y, u, v, length, is_one_way in rows
    ]
    return bins, "from,to,length,one-way,x1,y1,x2,y2\n" + "".join(lines)


def write(part: Part, folder: Path, seed: int) -> None:
    draw = random.Random(seed)
    is_in_aisles = part.floor in ("aisles", "one-way")
    bins, floor = in_aisles(part) if is_in_aisles else on_walkways(part, draw)
    draw.shuffle(bins)
    stock, products = ["bin,sku,stock\n"], 0
    while bins:
        products += 1
        own = [bins.pop() for _ in range(min(len(bins), draw.randint(1, 10)))]
        stock += [f"{it},P{products},{draw.randint(1, part.most_stock)}\n" for it in own]
    orders = ["order,sku,pieces\n"] + [
        f"{order + 1},P{product + 1},{draw.randint(1, 5)}\n"
        for order in range(part.orders)
        for product in draw.sample(range(products), draw.randint(1, 20))
    ]
    for name, text in [("stock", "".join(stock)), ("orders", "".join(orders)), ("floor", floor)]:
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")


def measure(name: str, files: list[Path], end: str, out: Path) -> bool:
    """Plans one day, and says whether every route is proved."""
    flags = [f"--{key}={it}" for key, it in zip(("stock", "orders", "floor"), files, strict=True)]
    command = [str(FTSP), "pick", *flags, f"--end={end}", f"--out={out}", f"--threads={THREADS}"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        messages = process.stderr.read().decode() if process.stderr else ""
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - began
    if not (out / "routes.csv").exists():
        raise SystemExit(messages)
    with (out / "routes.csv").open(encoding="utf-8-sig") as file:
        routes = list(csv.DictReader(file))
    proved = sum(route["status"] == "optimal" for route in routes)

    def saving(baseline: str) -> str:
        cost, other = (sum(float(it[key] or 0) for it in routes) for key in ("cost", baseline))
        return f"{100 * (1 - cost / other):.1f}" if other else ""

    times = f"{seconds:.2f},{usage.ru_utime + usage.ru_stime:.2f},{usage.ru_maxrss / 1024:.0f}"
    say(f"{name},{len(routes)},{proved},{times},{saving('s_shape')},{saving('by_name')}")
    return proved == len(routes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--footwear", type=Path, help="the folder of de Assis's files")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    say("part,routes,proved,seconds,cpu_seconds,megabytes,s_shape_saving,by_name_saving")
    are_proved = []
    for name in options.parts or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            write(PARTS[name], folder, options.seed)
            files = [folder / f"{it}.csv" for it in ("stock", "orders", "floor")]
            are_proved.append(measure(name, files, PARTS[name].end, folder / "out"))
    if options.footwear:
        files = [options.footwear / it for it in ("Storage_Location.csv", "three-waves.csv")]
        with tempfile.TemporaryDirectory() as scratch:
            files.append(Path(__file__).with_name("footwear-floor.txt"))
            are_proved.append(measure("footwear", files, "start", Path(scratch)))
    if not all(are_proved):
        raise SystemExit("some routes are not proved")


if __name__ == "__main__":
    main()
