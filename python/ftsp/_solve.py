"""Solving, and checking tours and certificates."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from . import _convert, _native, _reading
from ._convert import FilePath, blaming
from ._instance import Instance, Place, read
from ._result import Progress, Result, Verdict

TourLike = Result | FilePath | Iterable[Place]


def solve(
    instance: Any,
    *,
    method: Literal["pbc", "lns", "brkga-ql"] = "pbc",
    preset: Literal["tuned", "thesis"] = "tuned",
    ablation: str | None = None,
    parameters: Mapping[str, object] | None = None,
    lp: Literal["own", "highs"] = "own",
    time_limit: float = 60,
    threads: int | None = None,
    seed: int = 1,
    iterations: int | None = None,
    stagnation: int | None = None,
    target: float | None = None,
    gap: float | None = None,
    start: TourLike | None = None,
    proof: FilePath | None = None,
    out: FilePath | None = None,
    plot: FilePath | None = None,
    callback: Callable[[Progress], object] | None = None,
    **reading: Any,
) -> Result:
    """Solves an Instance, a DataFrame, a file, or an instance of the suite by its name.

    The keywords are the options of `ftsp solve`, with those that `read` lists. `callback` is called
    on this thread when a bound has improved, and stops the run by returning True or raising
    StopIteration. Ctrl-C, or another exception in the callback, ends the run and is raised with the
    best tour so far as its `result`.
    """
    instance = _as_instance(instance, reading)
    if method not in ("pbc", "lns", "brkga-ql"):
        raise ValueError(f"method: expected pbc, lns or brkga-ql, not {method!r}")
    if proof is not None and method != "pbc":
        raise ValueError(f"proof applies only to pbc: {method} proves no lower bound")
    if callback is not None and not callable(callback):
        raise ValueError("callback must be a function")
    if parameters is not None and not isinstance(parameters, Mapping):
        raise ValueError("parameters must be a dict, as in {'brkga.population': 987}")
    options: dict[str, object] = {
        "method": method,
        "preset": str(preset),
        "ablation": ablation and str(ablation),
        "parameters": [(str(name), str(value)) for name, value in (parameters or {}).items()],
        "lp": str(lp),
    }
    options |= _numbers(float, time_limit=time_limit, target=target, gap=gap)
    options |= _numbers(
        _convert.whole, threads=threads, seed=seed, iterations=iterations, stagnation=stagnation
    )
    if time_limit is None or seed is None:
        raise ValueError("time_limit and seed must be numbers")
    first = None if start is None else _as_nodes("start", instance, start)
    start_file = start if isinstance(start, str | os.PathLike) else None
    files = _files(instance, start=start_file, out=out, plot=plot, proof=proof)

    def hear(seconds: float, cost: float | None, bound: float | None) -> object:
        try:
            return callback is not None and callback(Progress(seconds, cost, bound))
        except StopIteration:
            return True

    answer, exception = _native.solve(
        instance._problem,
        options,
        first,
        files,
        hear if callback is not None else None,
    )
    result = Result(
        status="optimal" if answer.is_optimal else "feasible",
        cost=answer.cost,
        lower_bound=answer.lower_bound,
        tour=answer.tour,
        seconds=answer.seconds,
        seconds_to_best=answer.seconds_to_best,
        statistics=json.loads(answer.statistics),
        instance=instance,
    )
    try:
        if out is not None or plot is not None:
            result._save(files)
    except ValueError as error:
        exception = exception or error
    if exception is not None:
        exception.__dict__["result"] = result
        raise exception
    return result


def check(instance: Any, tour: TourLike, **reading: Any) -> float:
    """The cost of a tour, given as nodes, as names or in a file. A false one is a ValueError."""
    known = _as_instance(instance, reading)
    return known._problem.check(_as_nodes("tour", known, tour))


def verify(
    instance: Any,
    proof: FilePath,
    *,
    time_limit: float = 3600,
    memory_limit: int = 2048,
    **reading: Any,
) -> Verdict:
    """What a certificate proves. One that proves nothing is a ValueError. The memory is in MiB."""
    problem, file = _as_instance(instance, reading)._problem, _convert.path("proof", proof)
    with blaming("time_limit or memory_limit"):
        limits = float(time_limit), _convert.whole(_convert.whole(memory_limit) << 20)
    is_optimal, bound, tour, cost = _native.verify(problem, file, *limits)
    return Verdict("optimal" if is_optimal else "feasible", bound, cost, tour)


def _as_instance(given: Any, reading: dict[str, Any]) -> Instance:
    if isinstance(given, Instance):
        if any(_reading.options(reading)):
            raise ValueError(f"{', '.join(reading)} is for files and tables, not for an Instance")
        return given
    if isinstance(given, str | os.PathLike):
        return read(given, **reading)
    if hasattr(given, "to_csv"):
        return Instance.from_table(given, **reading)
    raise ValueError(
        f"expected an Instance, a DataFrame, a file or a name, not {type(given).__name__}"
    )


def _as_nodes(keyword: str, instance: Instance, tour: TourLike) -> list[int]:
    if isinstance(tour, Result):
        return tour.tour
    if isinstance(tour, str | os.PathLike):
        return instance._problem.read_tour(_convert.path(keyword, tour))
    with blaming(keyword):
        return _convert.nodes(tour, instance.names)


def _numbers(convert: Callable[[Any], object], **given: object) -> dict[str, object]:
    for keyword, value in given.items():
        if value is not None:
            with blaming(keyword):
                given[keyword] = convert(value)
    return given


def _files(instance: Instance, **given: FilePath | None) -> _native.Files:
    """Finds out before the search whether its results can be saved."""
    paths = {key: _convert.path(key, file) for key, file in given.items() if file is not None}
    return _native.Files(instance._problem, **paths)
