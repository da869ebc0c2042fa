"""Makes and checks the certificates of the suite, in a folder that can be published.

Run again, it goes on with the instances that its index lacks.
"""

import argparse
import csv
import fnmatch
import shutil
import statistics
from pathlib import Path

from harness import ROOT, catalogue, certify, ftsp, say, solve, summarise_certificates

COLUMNS = ["instance", "status", "cost", "lower_bound", "bytes", "solve_seconds", "check_seconds"]
README = """# Certificates of lower bounds for the Family TSP benchmark

`index.csv` says what each certificate proves. They were made by {version}.

Check one with either program. The second needs only Python 3.11, and is far slower:

    ftsp verify instances/att48_1.txt proofs/att48_1.proof
    python3 check.py instances/att48_1.txt proofs/att48_1.proof

`certificate-format.md` defines the format, for a checker of your own. `suite.md` says where the
instances come from: most are made from G. Reinelt's TSPLIB, and 28 are stand-ins.
"""


def prepare(folder: Path) -> None:
    ftsp("suite", "export", folder / "instances")
    (folder / "proofs").mkdir(exist_ok=True)
    (folder / "README.md").write_text(README.format(version=ftsp("--version").strip()))
    for file in [
        "checker/check.py",
        "docs/certificate-format.md",
        "docs/proofs.md",
        "docs/suite.md",
        "LICENSE",
    ]:
        shutil.copy(ROOT / file, folder)
    if not (folder / "index.csv").exists():
        (folder / "index.csv").write_text(",".join(COLUMNS) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", default=["*"], help="globs of catalogue names")
    parser.add_argument("--time-limit", type=float, default=3600, help="for each instance")
    parser.add_argument("--compare", action="store_true", help="also solve without a certificate")
    options, runs, pairs = parser.parse_args(), [], []
    prepare(options.folder)
    with (options.folder / "index.csv").open("r+", encoding="utf-8", buffering=1) as index:
        done = {row["instance"] for row in csv.DictReader(index)}
        for name in catalogue():
            if name in done or not any(fnmatch.fnmatch(name, each) for each in options.only):
                continue
            instance = options.folder / "instances" / f"{name}.txt"
            proof = options.folder / "proofs" / f"{name}.proof"
            answer, seconds = certify(instance, proof, time_limit=options.time_limit)
            runs.append((answer, seconds, size := proof.stat().st_size))
            status = "optimal" if answer.proved else "feasible"
            row = f"{name},{status},{answer.cost},{answer.lower_bound},{size},{answer.seconds:.3f},{seconds:.3f}"
            say(row)
            index.write(row + "\n")
            if options.compare:
                pairs.append(
                    (answer.seconds, solve(instance, time_limit=options.time_limit).seconds)
                )
    if runs:
        summarise_certificates(runs)
    if pairs:
        mean = statistics.geometric_mean(ours / plain for ours, plain in pairs)
        total = sum(ours for ours, _ in pairs) / sum(plain for _, plain in pairs)
        say(
            f"# with certificates, {mean:.3f} times as long in the geometric mean, {total:.3f} in all"
        )


if __name__ == "__main__":
    main()
