"""P-B&C against OR-Tools CP-SAT, one after the other on each instance."""

import argparse
import fnmatch
import statistics
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from ortools.sat.python import cp_model

from harness import THREADS, catalogue, ftsp, say, solve

TIME_LIMIT = 60
# CP-SAT takes whole costs only, so real ones are multiplied by this and rounded.
SCALE = 1000


@dataclass(frozen=True)
class Instance:
    """Consecutive families and a matrix."""

    sizes: list[int]
    visits: list[int]
    costs: list[list[float]]


def read_matrix(path: Path) -> Instance:
    """Reads a file of `ftsp suite export`."""
    _, sizes, visits, *rows = (line.split() for line in path.read_text().splitlines())
    costs = [[float(cost) for cost in row] for row in rows]
    return Instance([int(size) for size in sizes], [int(count) for count in visits], costs)


def build_model(instance: Instance, scale: int) -> cp_model.CpModel:
    """A circuit in which a loop skips its node, and one sum for each family."""
    model = cp_model.CpModel()
    nodes = range(len(instance.costs))
    arcs = [(a, b, model.new_bool_var("")) for a in nodes for b in nodes if (a, b) != (0, 0)]
    model.add_circuit(arcs)
    skips = {a: used for a, b, used in arcs if a == b}
    first = 1
    for size, visits in zip(instance.sizes, instance.visits, strict=True):
        model.add(sum(skips[node] for node in range(first, first + size)) == size - visits)
        first += size
    costs = [round(scale * instance.costs[a][b]) for a, b, _ in arcs]
    model.minimize(cp_model.LinearExpr.weighted_sum([used for _, _, used in arcs], costs))
    return model


def cp_sat_seconds(instance: Instance, optimum: float) -> float | None:
    """The time of CP-SAT's proof, without building the model; None if it has none in time."""
    whole = all(cost.is_integer() for row in instance.costs for cost in row)
    scale = 1 if whole else SCALE
    model = build_model(instance, scale)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = THREADS
    solver.parameters.max_time_in_seconds = TIME_LIMIT
    started = time.perf_counter()
    if solver.solve(model) != cp_model.OPTIMAL:
        return None
    seconds = time.perf_counter() - started
    rounding = 0 if whole else len(instance.costs) / scale
    if abs(solver.objective_value / scale - optimum) > rounding:
        raise SystemExit(f"CP-SAT proves {solver.objective_value / scale}, and ftsp {optimum}")
    return seconds


def main() -> None:
    """Prints a line for each instance, and the geometric mean of the ratios."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], help="globs of catalogue names")
    patterns = parser.parse_args().patterns
    names = [name for name in catalogue() if any(fnmatch.fnmatch(name, p) for p in patterns)]
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        ftsp("suite", "export", folder)
        say("instance,ftsp_seconds,cp_sat_seconds,ratio")
        for name in names:
            path = Path(folder) / f"{name}.txt"
            ours = solve(path, time_limit=TIME_LIMIT)
            if not ours.proved:
                say(f"{name},,not run,")
            elif (theirs := cp_sat_seconds(read_matrix(path), ours.cost)) is None:
                say(f"{name},{ours.seconds:.4f},,")
            else:
                ratios.append(theirs / ours.seconds)
                say(f"{name},{ours.seconds:.4f},{theirs:.4f},{ratios[-1]:.1f}")
    if ratios:
        mean = statistics.geometric_mean(ratios)
        say(f"# CP-SAT proved {len(ratios)} of {len(names)}, taking {mean:.1f} times as long")


if __name__ == "__main__":
    main()
