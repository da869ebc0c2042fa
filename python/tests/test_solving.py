import json
import os
import resource
import signal
import threading

import numpy as np
import pytest

import ftsp


def scattered(families):
    points = np.random.default_rng(1).random((1 + 5 * families, 2))
    return ftsp.Instance(
        coordinates=points, families=[(range(1 + 5 * f, 6 + 5 * f), 2) for f in range(families)]
    )


SMALL, LARGE = scattered(6), scattered(200)
# The runs that take this end only if something stops them.
ENDLESS = {"method": "lns", "time_limit": 1e6}


def test_the_keywords_are_the_command_s():
    best = ftsp.solve(SMALL, preset="thesis", threads=1)
    quick = ftsp.solve(
        SMALL, method="brkga-ql", ablation="no-local-search", iterations=3, seed=7, start=best
    )
    assert (quick.status, quick.lower_bound, quick.gap_percent) == ("feasible", None, None)
    assert quick.cost == pytest.approx(best.cost)
    assert quick.statistics["heuristic"]["iterations"] == 3
    assert ftsp.solve(LARGE, **ENDLESS, target=50).cost <= 50
    assert ftsp.solve(LARGE, gap=500).gap_percent <= 500


def test_parameters_reach_the_solver_and_a_mistake_is_named():
    chosen = {
        "brkga.population": np.int64(40),
        "brkga.local_search": False,
        "brkga.elite_bias": None,
    }
    result = ftsp.solve(SMALL, method="brkga-ql", iterations=3, parameters=chosen)
    assert result.statistics["heuristic"]["choices"][0]["population"] == 40
    assert result.statistics["heuristic"]["local_searches"] == 0
    with pytest.raises(ValueError, match="the nearest name is `lp.cut_age`"):
        ftsp.solve(SMALL, parameters={"lp.cutage": 3})
    with pytest.raises(ValueError, match="must be a dict"):
        ftsp.solve(SMALL, parameters=["lp.cut_age=3"])


def test_the_callback_hears_the_bounds_on_the_caller_s_thread():
    heard = []
    result = ftsp.solve(SMALL, callback=lambda now: heard.append((threading.get_ident(), now)))
    threads, news = zip(*heard, strict=True)
    assert set(threads) == {threading.get_ident()}
    assert (news[-1].cost, news[-1].lower_bound) == (result.cost, result.lower_bound)
    assert sorted(news, key=lambda now: -now.cost) == list(news)


def test_the_callback_can_stop_the_run_and_its_exception_keeps_the_tour():
    assert ftsp.solve(LARGE, **ENDLESS, callback=lambda _: True).status == "feasible"
    assert ftsp.solve(LARGE, **ENDLESS, callback=lambda _: next(iter([]))).status == "feasible"
    with pytest.raises(ZeroDivisionError) as raised:
        ftsp.solve(LARGE, **ENDLESS, callback=lambda _: 1 / 0)
    assert ftsp.check(LARGE, raised.value.result) == raised.value.result.cost


def test_another_thread_runs_meanwhile_and_its_ctrl_c_ends_the_run():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        ftsp.solve(LARGE, **ENDLESS)
    signal.signal(signal.SIGINT, previous)
    assert raised.value.result.status == "feasible"


def test_a_result_is_drawn_saved_and_proved(tmp_path):
    proof, out, plot = (tmp_path / name for name in ["a.proof", "a.tour", "a.svg"])
    result = ftsp.solve(SMALL, proof=proof, out=out, plot=plot)
    assert plot.read_text() == result._repr_svg_() and "<svg" in result.svg()
    result.save(tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["status"] == "optimal"
    assert ftsp.check(SMALL, out) == ftsp.check(SMALL, tmp_path / "a.json") == result.cost
    assert ftsp.verify(SMALL, proof) == ftsp.Verdict(
        "optimal", result.lower_bound, result.cost, result.tour
    )
    with pytest.raises(ValueError, match="proves nothing.*at record"):
        ftsp.verify(scattered(7), proof)
    assert ftsp.solve(ftsp.Instance([[0, 1], [1, 0]]))._repr_svg_() is None


def test_an_instance_with_no_tour_says_so():
    with pytest.raises(ftsp.NoTourError, match="there is no tour"):
        ftsp.solve(ftsp.Instance([[0, 1], [None, 0]]))


def test_a_run_that_fails_leaves_no_part_of_a_certificate_and_harms_no_earlier_one(tmp_path):
    proof = tmp_path / "a.proof"
    with pytest.raises(ftsp.NoTourError):
        ftsp.solve(ftsp.Instance([[0, 1], [None, 0]]), proof=proof)
    assert not proof.exists()
    proof.write_text("earlier")
    with pytest.raises(ValueError, match="5,?000"):
        ftsp.solve(scattered(1001), proof=proof)
    assert proof.read_text() == "earlier"


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"method": "external"}, "method: expected"),
        ({"preset": "fast"}, "preset: unknown"),
        ({"time_limit": -1}, "time_limit must be above 0"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"time_limit": "soon"}, "time_limit: "),
        ({"threads": 0}, "threads must be"),
        ({"threads": -1}, "threads: -1"),
        ({"seed": 2**64}, "seed: "),
        ({"iterations": 5}, "applies to heuristics"),
        ({"start": [0, 1, 1]}, "node 1 is visited twice"),
        ({"proof": "p", "method": "lns"}, "only to pbc"),
        ({"out": "no/such/folder.csv"}, "cannot write"),
        ({"out": "no\x1b[2J/a.csv"}, r"cannot write no\\u\{1b\}"),
        ({"plot": "a.png"}, "should end in .svg"),
        ({"out": "a.gpx"}, "latitudes"),
        ({"out": "same", "proof": "same"}, "another use"),
        ({"callback": 3}, "callback"),
    ],
)
def test_a_bad_option_is_a_value_error_with_its_cause(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        ftsp.solve(SMALL, **keywords)


def test_no_output_replaces_an_input_and_an_unknown_ending_is_refused(tmp_path):
    table, start, link = tmp_path / "t.csv", tmp_path / "s.tour", tmp_path / "link"
    table.write_text("name,x,y\nDock,0,0\nA,3,0\nB,3,4\n")
    link.hardlink_to(table)
    instance = ftsp.read(table)
    result = ftsp.solve(instance, out=start)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    for file, cause in [(table, "instance's own"), (link, "instance's own"), (start, "start from")]:
        for keyword in ["out", "plot", "proof"]:
            with pytest.raises(ValueError, match=cause):
                ftsp.solve(instance, start=start, **{keyword: file})
    for file, cause in [(table, "instance's own"), (tmp_path / "r.xlsx", ".tour or .svg")]:
        with pytest.raises(ValueError, match=cause):
            result.save(file)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_full_disk_costs_neither_the_result_nor_the_old_files(tmp_path):
    files = {"out": tmp_path / "a.csv", "proof": tmp_path / "a.proof"}
    for file in files.values():
        file.write_text("earlier")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, limits[1]))
    try:
        with pytest.raises(ValueError, match="too large") as raised:
            ftsp.solve(SMALL, **files)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert raised.value.result.status == "optimal"
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier", "earlier"]
