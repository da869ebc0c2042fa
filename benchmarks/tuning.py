"""Bayesian network tuning against random search, and both against the thesis's values.

Each search of campaigns/tune-brkga.toml runs with several seeds, in a data folder of its own. All
the winners are then measured against the same costs: the published optima of the held-out instances.
"""

import argparse
import csv
import json
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import mean

from harness import ROOT, catalogue, ftsp, percent_above, say, tsplib

TUNING = ROOT / "campaigns" / "tune-brkga.toml"


def tune(search: str, seed: int, folder: Path) -> dict[str, float]:
    """The mean percentage above the optima, of the best configuration and of the thesis's values."""
    # Under root, Postgres runs as another user.
    folder.chmod(0o755)
    (folder / "tsplib").symlink_to(tsplib("any").parent)
    file, data = folder / "tuning.toml", f"--data-dir={folder}"
    file.write_text(f'{TUNING.read_text()}search = "{search}"\nseed = {seed}\n')
    tuned = json.loads(ftsp("tune", file, data, "--json", "--out", folder / "report"))
    query = "SELECT solver, instance, cost FROM runs WHERE campaign LIKE '%.held-out'"
    runs = list(csv.DictReader(ftsp("sql", data, "--format=csv", query).splitlines()))
    optima = {name: entry.optimum for name, entry in catalogue().items() if entry.optimum}

    def excess(label: str) -> float:
        own = (run for run in runs if run["solver"] == label)
        return mean(percent_above(float(run["cost"]), optima[run["instance"]]) for run in own)

    best, thesis = (excess(solver["label"]) for solver in tuned["held_out"])
    say(f"{search},{seed},{best:.3f},{thesis:.3f},{tuned['held_out'][0]['label']}")
    return {search: best, "the thesis's values": thesis}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="how many, for each search")
    seeds, results = range(1, 1 + parser.parse_args().seeds), defaultdict[str, list[float]](list)
    say("search,seed,tuned_percent,thesis_percent,configuration")
    for seed in seeds:
        for search in ("network", "random"):
            with tempfile.TemporaryDirectory() as folder:
                for name, percent in tune(search, seed, Path(folder)).items():
                    results[name].append(percent)
    for name, percents in results.items():
        say(f"# {name}: {mean(percents):.3f} % above the optima")


if __name__ == "__main__":
    main()
