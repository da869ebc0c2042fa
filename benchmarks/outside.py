"""Other people's benchmarks, and instances like them, with a peer beside each where it is given.

It prints a row of CSV for each instance, and a summary. It fails if an answer contradicts a known
optimum without a certificate, or a peer's.
"""

import argparse
import csv
import fnmatch
import statistics
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import peers
import purchases
from clusters import read_base
from harness import (
    OurAnswer,
    PeerAnswer,
    certify,
    peak_megabytes,
    percent_above,
    say,
    solve,
    summarise_certificates,
    tsplib,
)
from matrices import MATRICES
from network_flow import network_flow
from warehouses import generated, read_picking, read_picking_in_pieces, with_stock

# Plain TSPs with TSPLIB's optima: ten to prove, and those of 500 to 1,200 nodes for `lns`.
# TSPLIB gives 48912 for d657. With distances rounded from doubles, Concorde proves 48913 too.
TO_PROVE = {
    "lin318": 42029,
    "rd400": 15281,
    "pr439": 107217,
    "pcb442": 50778,
    "u574": 36905,
    "p654": 34643,
    "d657": 48913,
    "u724": 41910,
    "rat783": 8806,
    "pr1002": 259045,
}
TO_SEARCH = {
    "att532": 27686,
    "ali535": 202339,
    "u574": 36905,
    "rat575": 6773,
    "p654": 34643,
    "d657": 48913,
    "gr666": 294358,
    "u724": 41910,
    "rat783": 8806,
    "pr1002": 259045,
    "u1060": 224094,
    "vm1084": 239297,
    "pcb1173": 56892,
}
# The bases to cluster, and the mean sizes of their families.
BASES = ["lin318", "rd400", "fl417", "pcb442", "d493", "u574", "rat575"]
FAMILY_SIZES = [3, 6, 10]


@dataclass(frozen=True)
class Case:
    """One run: a file, or the text of one."""

    name: str
    instance: Path | str
    time_limit: float
    known: float | None = None
    peer: Callable[[float], PeerAnswer] | None = None
    method: str = "pbc"


@dataclass(frozen=True)
class Row:
    case: Case
    ours: OurAnswer
    theirs: PeerAnswer | None
    # The seconds of the check, and the bytes of the certificate.
    certificate: tuple[float, int] | None


def values(folder: Path | None) -> list[dict[str, str]]:
    if folder is None:
        raise SystemExit("this set needs --data, the folder of its instances and values.csv")
    with (folder / "values.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def picking(options: argparse.Namespace, two_blocks: bool) -> Iterator[Case]:
    for row in values(options.data):
        if optimum := row["optimum_two_blocks" if two_blocks else "optimum"]:
            warehouse = read_picking(options.data / row["file"])
            warehouse = warehouse.in_two_blocks() if two_blocks else warehouse
            limit = 30 if two_blocks else 10
            yield Case(f"{warehouse.name}.csv", warehouse.as_table(), limit, float(optimum))
            yield Case(f"{warehouse.name}.txt", warehouse.as_matrix(), limit, float(optimum))


def warehouses(options: argparse.Namespace) -> Iterator[Case]:
    for each in generated(options.seed):
        yield Case(f"{each.name}.csv", each.as_table(), 30, peer=partial(network_flow, each))


def picking_pieces(options: argparse.Namespace) -> Iterator[Case]:
    for row in values(options.data):
        warehouse = read_picking_in_pieces(options.data / row["file"])
        yield Case(f"{warehouse.name}.csv", warehouse.as_table(), 30, float(row["optimum"]))


def warehouses_with_stock(options: argparse.Namespace) -> Iterator[Case]:
    for each in (with_stock(plain, options.seed) for plain in generated(options.seed)):
        yield Case(f"{each.name}.csv", each.as_table(), 30, peer=partial(network_flow, each))


def random_purchases(options: argparse.Namespace) -> Iterator[Case]:
    for each in purchases.generated(options.seed):
        yield Case(f"{each.name}.csv", each.as_table(), 60, peer=partial(purchases.cp_sat, each))


def published(
    options: argparse.Namespace,
    is_wanted: Callable[[dict[str, str]], bool],
    limit: float,
    method: str = "pbc",
) -> Iterator[Case]:
    """TPPLIB's instances or the prize-collecting ones, from their files as they are."""
    for row in filter(is_wanted, values(options.data)):
        known = float(row["best_known"]) if row["best_known"] else None
        yield Case(f"{row['name']}.txt", options.data / row["file"], limit, known, None, method)


def gtsp(options: argparse.Namespace, nodes: range, limit: float) -> Iterator[Case]:
    for row in values(options.data):
        if int(row["nodes"]) in nodes:
            path = options.data / row.get("file", f"{row['name']}.gtsp")
            yield Case(path.name, path, limit, float(row["best_known"]))


def gtsp_lns(options: argparse.Namespace) -> Iterator[Case]:
    for row in values(options.data):
        path, best = options.data / f"{row['name']}.gtsp", float(row["best_known"])
        peer = options.peer and partial(peers.lkh, options.peer, path, best)
        yield Case(path.name, path, 60, best, peer, "lns")


def clustered(_: argparse.Namespace) -> Iterator[Case]:
    for name in BASES:
        for size in FAMILY_SIZES:
            yield Case(f"{name}_{size}.csv", read_base(tsplib(name)).as_clustered_table(size), 30)


def matrices(options: argparse.Namespace, method: str, limit: float) -> Iterator[Case]:
    for matrix in MATRICES:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"{matrix.name}.gtsp"
            path.write_text(matrix.as_gtsp(options.seed), encoding="utf-8")
            has_peer = options.peer and method == "lns"
            peer = partial(peers.lkh, options.peer, path, 0) if has_peer else None
            yield Case(path.name, path, limit, None, peer, method)


def tsp(options: argparse.Namespace) -> Iterator[Case]:
    for name, optimum in TO_PROVE.items():
        peer = options.peer and partial(peers.concorde, options.peer, tsplib(name))
        yield Case(name, tsplib(name), 120, optimum, peer)


def tsp_lns(options: argparse.Namespace) -> Iterator[Case]:
    for name, optimum in TO_SEARCH.items():
        peer = options.peer and partial(peers.lkh, options.peer, tsplib(name), optimum)
        yield Case(name, tsplib(name), 10, optimum, peer, "lns")


SETS: dict[str, Callable[[argparse.Namespace], Iterator[Case]]] = {
    "picking": partial(picking, two_blocks=False),
    "two-blocks": partial(picking, two_blocks=True),
    "warehouses": warehouses,
    "picking-pieces": picking_pieces,
    "warehouses-stock": warehouses_with_stock,
    "purchases": random_purchases,
    "tpp-proved": partial(published, is_wanted=lambda row: row["proved"] == "yes", limit=60),
    "tpp-open": partial(published, is_wanted=lambda row: row["proved"] == "no", limit=120),
    "tpp-lns": partial(
        published, is_wanted=lambda row: bool(row["proved"]), limit=10, method="lns"
    ),
    "pctsp": partial(published, is_wanted=lambda row: int(row["nodes"]) <= 400, limit=60),
    "pctsp-large": partial(published, is_wanted=lambda row: int(row["nodes"]) > 400, limit=60),
    "gtsp-small": partial(gtsp, nodes=range(444), limit=15),
    "gtsp-medium": partial(gtsp, nodes=range(444, 784), limit=120),
    "gtsp-large": partial(gtsp, nodes=range(784, 2000), limit=600),
    "gtsp-lns": gtsp_lns,
    "clustered": clustered,
    "random": partial(matrices, method="pbc", limit=30),
    "random-lns": partial(matrices, method="lns", limit=10),
    "tsp": tsp,
    "tsp-lns": tsp_lns,
}


def measure(case: Case, options: argparse.Namespace) -> Row:
    """A heuristic gets the known cost as its target, as its peer does. A proof starts from nothing."""
    limit = options.time_limit or case.time_limit
    flags: dict[str, object] = {"method": case.method, "time_limit": limit}
    if case.method == "lns" and case.known is not None:
        flags["target"] = case.known
    if options.tours:
        flags["out"] = options.tours / f"{Path(case.name).stem}.tour"
    with tempfile.TemporaryDirectory() as folder:
        path = case.instance
        if isinstance(path, str):
            path = Path(folder) / case.name
            path.write_text(str(case.instance), encoding="utf-8")
        if options.proof:
            proof = Path(folder) / "proof"
            ours, seconds = certify(path, proof, **flags)
            certificate = seconds, proof.stat().st_size
        else:
            ours, certificate = solve(path, **flags), None
    theirs = case.peer(limit) if case.peer and not options.alone else None
    is_refuted = bool(certificate and case.known and (ours.lower_bound or 0) > case.known)
    if is_refuted:
        say(f"# {case.name}: the certificate shows that no tour has the known cost")
    for cost in (None if is_refuted else case.known, theirs.cost if theirs else None):
        if cost is not None and (ours.lower_bound or 0) > cost:
            raise SystemExit(f"{case.name}: the bound {ours.lower_bound} is above a tour of {cost}")
    if case.method == "pbc" and theirs and theirs.cost is not None and ours.cost < theirs.cost:
        raise SystemExit(f"{case.name}: the peer proves {theirs.cost}, above a tour of {ours.cost}")
    return Row(case, ours, theirs, certificate)


def summarise(rows: list[Row]) -> None:
    slowest = max(rows, key=lambda row: row.ours.seconds)
    mean = statistics.mean(row.ours.seconds for row in rows)
    median = statistics.median(row.ours.seconds for row in rows)
    say(
        f"# {sum(row.ours.proved for row in rows)} of {len(rows)} proved; mean {mean:.3f} s; median {median:.3f} s; slowest {slowest.ours.seconds:.2f} s, {slowest.case.name}; at most {peak_megabytes():.0f} MB"
    )
    if gaps := [percent_above(row.ours.cost, row.case.known) for row in rows if row.case.known]:
        say(
            f"# {gaps.count(0)} at the known cost, {sum(gap < 0 for gap in gaps)} below it; {statistics.mean(max(gap, 0) for gap in gaps):.4f} % above it in the mean, with those below as 0"
        )
    if runs := [(row.ours, *row.certificate) for row in rows if row.certificate]:
        summarise_certificates(runs)
    if pairs := [(row, row.theirs) for row in rows if row.theirs]:
        ratios = [theirs.seconds / row.ours.seconds for row, theirs in pairs]
        done = sum(
            theirs.cost is not None and theirs.cost <= row.ours.cost for row, theirs in pairs
        )
        say(
            f"# the peer matches {done} in time, and takes {statistics.geometric_mean(ratios):.2f} times as long in the geometric mean ({min(ratios):.2f} to {max(ratios):.1f})"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=SETS)
    parser.add_argument("--data", type=Path, help="the folder of a published set")
    parser.add_argument("--peer", type=Path, help="Concorde, or the folder of LKH and GLKH")
    parser.add_argument("--only", nargs="+", default=["*"], help="globs of the instances' names")
    parser.add_argument("--time-limit", type=float, help="in place of the set's own")
    parser.add_argument("--seed", type=int, default=1, help="of generated instances")
    parser.add_argument("--tours", type=Path, help="a folder in which to keep the tours")
    parser.add_argument("--proof", action="store_true", help="write and verify certificates")
    parser.add_argument("--alone", action="store_true", help="run no peer")
    options, rows = parser.parse_args(), []
    say("instance,known,cost,lower_bound,proved,seconds,peer_cost,peer_seconds")
    for case in SETS[options.set](options):
        if any(fnmatch.fnmatch(case.name, pattern) for pattern in options.only):
            rows.append(row := measure(case, options))
            ours, theirs = row.ours, row.theirs
            cells = [case.known, ours.cost, ours.lower_bound, ours.proved, round(ours.seconds, 4)]
            cells += [theirs.cost, round(theirs.seconds, 4)] if theirs else [None, None]
            say(",".join([case.name, *("" if cell is None else f"{cell:.12g}" for cell in cells)]))
    if not rows:
        raise SystemExit("no instance has such a name")
    summarise(rows)


if __name__ == "__main__":
    main()
