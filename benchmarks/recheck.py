"""A second opinion on tours of TPPLIB and of prize-collecting instances, which shares no code with ftsp.

It reads each instance itself, and fails unless the tour is complete and costs what its file says.
For the names given to `--prove`, HiGHS must also show that no tour costs less.
"""

import argparse
import csv
import time
from pathlib import Path

from harness import say
from purchaser_mip import PurchaserMip
from tpplib import fields, read


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the instances and values.csv")
    parser.add_argument("tours", type=Path, help="a folder of files NAME.tour")
    parser.add_argument("--prove", nargs="+", default=[], metavar="NAME")
    options = parser.parse_args()
    with (options.data / "values.csv").open(encoding="utf-8") as table:
        rows = {row["name"]: row for row in csv.DictReader(table)}
    say("instance,known,cost,seconds_of_highs")
    for path in sorted(options.tours.glob("*.tour")):
        row, tour, seconds = rows[path.stem], fields(path), ""
        problem = read(options.data / row["file"])
        cost = problem.cost([int(node) - 1 for node in tour["TOUR_SECTION"][:-1]])
        if tour["COMMENT"] != ["Length", str(cost)]:
            raise SystemExit(f"{path} costs {cost}")
        if path.stem in options.prove:
            started = time.perf_counter()
            if (least := PurchaserMip(problem, cost).optimum()) != cost:
                raise SystemExit(f"{path.stem}: HiGHS finds the optimum {least}")
            seconds = f"{time.perf_counter() - started:.0f}"
        say(f"{path.stem},{row['best_known']},{cost},{seconds}")


if __name__ == "__main__":
    main()
