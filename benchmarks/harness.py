"""What the benchmark scripts share: the catalogue, and running `ftsp`."""

import csv
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FTSP = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "ftsp"

# The cores of every measurement that does not say otherwise.
THREADS = 2
# Published real costs were summed from rounded distances.
PUBLISHED_TOLERANCE = 0.03


@dataclass(frozen=True)
class Entry:
    """An instance of the catalogue."""

    name: str
    set: str
    nodes: int
    # The published optimum, where the thesis has a readable proof.
    optimum: float | None


@dataclass(frozen=True)
class Answer:
    """The parts of `ftsp solve --json` that the benchmarks use."""

    cost: float
    lower_bound: float | None
    proved: bool
    seconds: float
    seconds_to_best: float
    iterations: int


def catalogue() -> dict[str, Entry]:
    """The 185 instances by name."""
    with (ROOT / "model" / "data" / "catalogue.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    entries = {}
    for row in rows:
        proved = row["best_cost"] != "" and row["best_cost"] == row["lower_bound"]
        optimum = float(row["best_cost"]) if proved else None
        entries[row["name"]] = Entry(row["name"], row["set"], int(row["nodes"]), optimum)
    return entries


def ftsp(*arguments: object) -> str:
    """Runs `ftsp` and returns its standard output."""
    command = [str(FTSP), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
    return done.stdout


def solve(instance: str | Path, **options: object) -> Answer:
    """Runs `ftsp solve`. An option such as `time_limit=5` becomes `--time-limit=5`."""
    options = {"threads": THREADS, **options}
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    result = json.loads(ftsp("solve", instance, "--json", *flags))
    heuristic = result["statistics"]["heuristic"]
    return Answer(
        cost=result["cost"],
        lower_bound=result["lower_bound"],
        proved=result["status"] == "optimal",
        seconds=result["seconds"],
        seconds_to_best=result["seconds_to_best"],
        iterations=heuristic["iterations"] if heuristic else 0,
    )


def percent_above(cost: float, reference: float) -> float:
    """The relative percentage deviation, RPD."""
    return 100 * (cost - reference) / reference


def say(line: str) -> None:
    """Prints at once, so that a long benchmark can be followed through a pipe."""
    print(line, flush=True)
