"""How much more threads and more workers shorten one proof.

It prints a row of CSV for each run, and the speed-up over one thread of each instance, as the
geometric mean over the seeds. With fewer cores than threads, a time is projected: projection.py
says how. It fails if a run ends without a proof, or two runs of an instance differ in their optimum.
"""

import argparse
import json
import math
import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from clusters import read_base
from harness import FTSP, say, tsplib
from matrices import Matrix
from projection import ON_ONE_CORE, project

CORES = len(os.sched_getaffinity(0))
# It only ends a run that has gone wrong.
TIME_LIMIT = 10**6


@dataclass(frozen=True)
class Timing:
    cost: float
    nodes: int
    seconds: float
    cpu_seconds: float
    is_projected: bool


def instance(name: str, folder: Path) -> str:
    """A name of the suite, or the file of a clustered instance or a random matrix."""
    kind, _, size = name.partition("/")
    if kind == "asymmetric":
        families, members = map(int, size.split("x"))
        path, text = folder / f"{kind}_{size}.gtsp", Matrix(families, members, False).as_gtsp(1)
    elif size:
        path = folder / f"{kind}_{size}.csv"
        text = read_base(tsplib(kind)).as_clustered_table(int(size))
    else:
        return name
    path.write_text(text, encoding="utf-8")
    return str(path)


def command_for(cores: int) -> list[str]:
    """The program, for a run that needs so many cores."""
    return [*(ON_ONE_CORE if cores > CORES else []), str(FTSP)]


def on_threads(threads: int, name: str, seed: int) -> Timing:
    options = [f"--threads={threads}", f"--seed={seed}", f"--time-limit={TIME_LIMIT}", "--json"]
    command, is_projected = [*command_for(threads), "solve", name, *options], threads > CORES
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE) as solver,
        project([solver.pid] if is_projected else []) as projection,
    ):
        answer = json.loads(solver.communicate()[0])
        end = time.time()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if answer["status"] != "optimal":
        raise SystemExit(f"{name} is not proved on {threads} threads")
    return Timing(
        answer["cost"],
        answer["statistics"]["tree"]["nodes"],
        projection.seconds(end - answer["seconds"]) if is_projected else answer["seconds"],
        after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime,
        is_projected,
    )


def on_workers(workers: int, name: str, seed: int) -> Timing:
    """Runs one split job on workers of one thread, with private servers of its own."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        # Under root, Postgres runs as another user.
        folder.chmod(0o755)
        (folder / "tsplib").symlink_to(tsplib("any").parent)
        inherited = {k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "NATS_URL")}
        environment = inherited | {"FTSP_DATA_DIR": str(folder), "RUST_LOG": "warn"}

        def run(*arguments: str) -> str:
            command = [str(FTSP), *arguments]
            done = subprocess.run(command, env=environment, capture_output=True, check=False)
            if done.returncode != 0:
                raise SystemExit(done.stderr.decode())
            return done.stdout.decode()

        def start(*command: str | Path) -> subprocess.Popen[bytes]:
            process = stack.enter_context(subprocess.Popen(command, env=environment))
            stack.callback(process.terminate)
            return process

        def query(statement: str) -> list[str]:
            return run("sql", "--format=csv", statement).splitlines()[1].split(",")

        coordinator = start(FTSP, "coordinator")
        processes = [start(*command_for(workers), "worker", "--threads=1") for _ in range(workers)]
        while query("SELECT count(*) FROM workers WHERE trouble IS NULL") != [str(workers)]:
            if any(it.poll() is not None for it in [coordinator, *processes]):
                raise SystemExit("the cluster did not start")
            time.sleep(0.5)
        campaign = folder / "campaign.toml"
        campaign.write_text(
            f'name = "scaling"\ninstances = [{json.dumps(name)}]\n[[solver]]\nmethod = "pbc"\n'
            f"seeds = [{seed}]\nsplit = {workers}\ntime_limit = {TIME_LIMIT}\n",
            encoding="utf-8",
        )
        with project([it.pid for it in processes]) as projection:
            run("campaign", "submit", str(campaign))
            run("campaign", "wait", "scaling")
        status, *numbers = query(
            "SELECT status, cost, statistics #> '{tree,nodes}', seconds, cpu_seconds, "
            "date_part('epoch', started_at) FROM runs"
        )
    if status != "optimal":
        raise SystemExit(f"{name} is not proved on {workers} workers")
    cost, nodes, seconds, cpu_seconds, began = map(float, numbers)
    is_projected = workers > CORES
    seconds = projection.seconds(began, began + seconds) if is_projected else seconds
    return Timing(cost, int(nodes), seconds, cpu_seconds, is_projected)


@dataclass(frozen=True)
class Part:
    instances: list[str]
    way: Callable[[int, str, int], Timing]
    width: int
    seeds: int = 3


PARTS = {
    "narrow": Part(["gr666/5", "u724/5", "rat783/5", "vm1084/5"], on_threads, 8),
    "wide": Part(["a280_2", "asymmetric/25x5", "asymmetric/30x5"], on_threads, 8, seeds=10),
    "deep": Part(["pr1002_1", "pr1002_3"], on_threads, 8),
    "workers": Part(["asymmetric/39x5"], on_workers, 8),
    "hardest": Part(["pr1002_2"], on_workers, 32, seeds=1),
}


def compare(name: str, seeds: range, wide: Callable[[str, int], Timing], width: int) -> None:
    pairs = []
    with tempfile.TemporaryDirectory() as folder:
        path = instance(name, Path(folder))
        for seed in seeds:
            pairs.append(pair := (on_threads(1, path, seed), wide(path, seed)))
            for cores, it in zip((1, width), pair, strict=True):
                cells = [seed, cores, it.nodes, f"{it.seconds:.2f}", f"{it.cpu_seconds:.2f}"]
                say(",".join(map(str, [name, *cells, it.is_projected])))
    if not all(math.isclose(it.cost, pairs[0][0].cost) for pair in pairs for it in pair):
        raise SystemExit(f"the optima of {name} differ")
    speed_up = geometric_mean(one.seconds / many.seconds for one, many in pairs)
    work = geometric_mean(many.cpu_seconds / one.cpu_seconds for one, many in pairs)
    say(f"# {name} on {width}: {speed_up:.2f} times as fast, with {work:.2f} times the CPU time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--instances", nargs="+", help="in place of the part's own")
    parser.add_argument("--width", type=int, help="the threads or workers, likewise")
    parser.add_argument("--seeds", type=int, help="how many, likewise")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    say("instance,seed,cores,nodes,seconds,cpu_seconds,projected")
    for part in map(PARTS.__getitem__, options.parts or PARTS):
        width, seeds = options.width or part.width, range(1, 1 + (options.seeds or part.seeds))
        for name in options.instances or part.instances:
            compare(name, seeds, partial(part.way, width), width)


if __name__ == "__main__":
    main()
