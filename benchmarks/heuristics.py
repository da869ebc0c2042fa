"""The heuristics' quality and speed.

A run whose optimum is known gets it as `--target`. That only ends the run once nothing better can
follow, so the gaps are those of full runs.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import (
    FTSP,
    PUBLISHED_TOLERANCE,
    THREADS,
    Entry,
    catalogue,
    ftsp,
    peak_megabytes,
    percent_above,
    say,
    solve,
)

METHODS = ["lns", "brkga-ql"]
SECONDS_PER_NODE = 0.1
PROOF_SECONDS = 600
OPEN = ["gr666_1", "gr666_2", "gr666_3", "pr1002_1", "pr1002_2", "pr1002_3"]
# Where the tours of those six are left.
TOURS = FTSP.parent.parent
# From the thesis's Table 4.2: the first instance of the ten smallest bases whose row is readable,
# with the earlier best cost (BKS) and the ARPD of its BRKGA-QL from that.
THESIS_ARPD = {
    "pr136_1": (61448, 0.31),
    "gr137_1": (44263, 0.00),
    "pr144_1": (46376, 0.00),
    "kroA150_1": (14307, 0.44),
    "kroB150_1": (14522, 0.35),
    "pr152_1": (51806, 0.16),
    "u159_1": (29821, 0.00),
    "rat195_1": (1285, -0.36),
    "d198_1": (10945, 0.21),
    "kroB200_1": (17527, 0.35),
}


def prove(instance: str | Path) -> float:
    """The optimum, by P-B&C."""
    answer = solve(instance, time_limit=PROOF_SECONDS)
    if not answer.proved:
        raise SystemExit(f"{instance} was not proved in {PROOF_SECONDS} s")
    return answer.cost


def measure(title: str, instances: list[tuple[str | Path, int, float]]) -> None:
    """Runs each method once on each instance, given with its nodes and optimum."""
    for method in METHODS:
        gaps, times = [], []
        for instance, nodes, optimum in instances:
            target = optimum + PUBLISHED_TOLERANCE
            run = solve(instance, method=method, time_limit=SECONDS_PER_NODE * nodes, target=target)
            gaps.append(0 if run.cost <= target else percent_above(run.cost, optimum))
            times.append(run.seconds_to_best)
            if gaps[-1] > 0:
                say(f"  {method} ends {gaps[-1]:.3f} % high on {Path(instance).name}")
        say(
            f"{title}, {method}: mean gap {statistics.mean(gaps):.4f} %, optimal on"
            f" {gaps.count(0)} of {len(gaps)}, mean time to best {statistics.mean(times):.2f} s"
        )


def sets() -> None:
    """The mean gap to the optimum on each set."""
    groups: dict[str, list[Entry]] = {"symmetric": [], "asymmetric": [], "rbg": []}
    for entry in catalogue().values():
        groups.get("rbg" if entry.name.startswith("rbg") else entry.set, []).append(entry)
    for title, entries in groups.items():
        measure(title, [(e.name, e.nodes, e.optimum or prove(e.name)) for e in entries])


def fresh() -> None:
    """The same on new instances: uniform and clustered, with few and with many families."""
    nodes = 200
    for kind in ["uniform", "clustered"]:
        for families in [4, 50]:
            with tempfile.TemporaryDirectory() as folder:
                rule = ["--rule=classic", f"--families={families}", "--seed=2026"]
                ftsp("generate", f"--random={kind}", f"--nodes={nodes}", *rule, "--out", folder)
                paths = sorted(Path(folder).iterdir())
                measure(f"{kind}, {families} families", [(p, nodes, prove(p)) for p in paths])


def open_instances() -> None:
    """The costs of `lns` on the instances that the thesis left open."""
    for name in OPEN:
        seconds = SECONDS_PER_NODE * catalogue()[name].nodes
        run = solve(name, method="lns", time_limit=seconds, out=TOURS / f"{name}.tour")
        say(f"{name}, lns: {run.cost:.2f} after {run.seconds_to_best:.1f} s")


def thesis() -> None:
    """The thesis preset against the thesis: one thread, one second per node."""

    def deviation(name: str) -> float:
        entry = catalogue()[name]
        options = {"threads": 1, "time_limit": entry.nodes, "target": entry.optimum}
        run = solve(name, method="brkga-ql", preset="thesis", **options)
        return percent_above(run.cost, THESIS_ARPD[name][0])

    with ThreadPoolExecutor(THREADS) as cores:
        ours = dict(zip(THESIS_ARPD, cores.map(deviation, THESIS_ARPD), strict=True))
    for name, value in ours.items():
        say(f"  {name}: {value:.2f} against {THESIS_ARPD[name][1]:.2f}")
    published = statistics.mean(arpd for _, arpd in THESIS_ARPD.values())
    say(f"thesis preset: mean RPD {statistics.mean(ours.values()):.3f} against {published:.3f}")


def threads() -> None:
    """Iterations a second on two threads against one.

    Iterations differ widely in cost. A limit on their number makes both runs do the same work.
    """
    for method, preset, iterations in [
        ("lns", "tuned", 500_000),
        ("brkga-ql", "tuned", 600),
        ("brkga-ql", "thesis", 60),
    ]:
        options = {"method": method, "preset": preset, "iterations": iterations}
        ratios = []
        for name in ["ftv170_1", "gil262_1", "gr666_1"]:
            runs = [solve(name, threads=count, time_limit=600, **options) for count in (1, 2)]
            one, two = (run.iterations / run.seconds for run in runs)
            ratios.append(two / one)
            say(f"  {name}: {one:.0f} and {two:.0f} iterations a second, {two / one:.2f} times")
        say(f"{method} {preset}: {statistics.geometric_mean(ratios):.2f} times")


def large() -> None:
    """Time and memory for a tour of 10,000 points. It must be the first part that is run."""
    with tempfile.TemporaryDirectory() as folder:
        rule = ["--rule=classic", "--families=500"]
        ftsp("generate", "--random=uniform", "--nodes=10000", *rule, "--out", folder)
        instance, tour = min(Path(folder).iterdir()), Path(folder) / "tour.json"
        started = time.perf_counter()
        quick = solve(instance, method="lns", time_limit=1.5, out=tour)
        seconds = time.perf_counter() - started
        ftsp("check", instance, tour)
        slow = solve(instance, method="lns", time_limit=30)
    say(
        f"10,000 nodes: a checked tour in {seconds:.2f} s and {peak_megabytes():.0f} MB,"
        f" {percent_above(quick.cost, slow.cost):.1f} % above that of 30 s"
    )


PARTS: dict[str, Callable[[], None]] = {
    "large": large,
    "sets": sets,
    "fresh": fresh,
    "open": open_instances,
    "thesis": thesis,
    "threads": threads,
}


def main() -> None:
    """Runs the parts that are named, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    wanted = parser.parse_args().parts or list(PARTS)
    if unknown := set(wanted) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for name, part in PARTS.items():
        if name in wanted:
            part()


if __name__ == "__main__":
    main()
