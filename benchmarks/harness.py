"""What the benchmark scripts share: the catalogue, and running `ftsp`."""

import csv
import json
import os
import resource
import statistics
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
class OurAnswer:
    """The parts of `ftsp solve --json` that the benchmarks use."""

    cost: float
    lower_bound: float | None
    proved: bool
    seconds: float
    seconds_to_best: float
    iterations: int


@dataclass(frozen=True)
class PeerAnswer:
    """Another solver's run. It has no cost if it did not end in time."""

    cost: float | None
    seconds: float


def catalogue() -> dict[str, Entry]:
    """The 185 instances by name."""
    with (ROOT / "suite" / "data" / "catalogue.csv").open(encoding="utf-8") as file:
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


def solve(instance: str | Path, **options: object) -> OurAnswer:
    """Runs `ftsp solve`. An option such as `time_limit=5` becomes `--time-limit=5`."""
    options = {"threads": THREADS, **options}
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    result = json.loads(ftsp("solve", instance, "--json", *flags))
    heuristic = result["statistics"]["heuristic"]
    return OurAnswer(
        cost=result["cost"],
        lower_bound=result["lower_bound"],
        proved=result["status"] == "optimal",
        seconds=result["seconds"],
        seconds_to_best=result["seconds_to_best"],
        iterations=heuristic["iterations"] if heuristic else 0,
    )


def certify(instance: str | Path, proof: Path, **options: object) -> tuple[OurAnswer, float]:
    """Solves with a certificate, and verifies that. Returns the seconds of the check too."""
    answer = solve(instance, proof=proof, **options)
    verdict = json.loads(ftsp("verify", instance, proof, "--json"))
    if verdict["lower_bound"] != answer.lower_bound or (
        answer.proved and verdict["status"] != "optimal"
    ):
        raise SystemExit(f"the certificate of {instance} proves only {verdict['lower_bound']}")
    return answer, verdict["seconds"]


def summarise_certificates(runs: list[tuple[OurAnswer, float, int]]) -> None:
    """Each run comes with the seconds of its check and the bytes of its certificate."""
    shares = [seconds / answer.seconds for answer, seconds, _ in runs]
    total = sum(seconds for _, seconds, _ in runs) / sum(answer.seconds for answer, _, _ in runs)
    sizes = [size / 1000 for _, _, size in runs]
    say(
        f"# {len(runs)} verified, in {total:.2f} of the solves' time (median {statistics.median(shares):.2f}, most {max(shares):.2f})"
    )
    say(f"# median {statistics.median(sizes):.0f} kB, largest {max(sizes):.0f} kB")


def tsplib(name: str) -> Path:
    """A file that `ftsp suite install` has installed."""
    share = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    return Path(os.environ.get("FTSP_DATA_DIR") or share / "ftsp") / "tsplib" / f"{name}.tsp"


def peak_megabytes() -> float:
    """The most memory that any program run so far has held."""
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def percent_above(cost: float, reference: float) -> float:
    """The relative percentage deviation, RPD."""
    return 100 * (cost - reference) / reference


def say(line: str) -> None:
    """Prints at once, so that a long benchmark can be followed through a pipe."""
    print(line, flush=True)
