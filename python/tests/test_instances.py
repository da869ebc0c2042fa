import itertools
import math
import pickle
import subprocess

import numpy as np
import pandas as pd
import pytest

import ftsp

LINE = [(0, 0), (0, 1), (0, 5), (0, 2)]
COSTS = np.array([[abs(a[1] - b[1]) for b in LINE] for a in LINE])
FAMILIES = [([1, 2], 1), ([3], 1)]
ORDER = pd.DataFrame(
    {
        "bin": ["Dock", "A, 7", "B", "B", "C"],
        "x": [0, 0, 6, 6, 9],
        "y": [0, 7, 14, 14, 3],
        "product": ["depot", "bolts", "gloves", "bolts", "gloves"],
        "demand": [None, 1, 1, None, None],
    }
)


@pytest.mark.parametrize(
    "costs",
    [
        COSTS,
        COSTS.tolist(),
        np.asfortranarray(COSTS, "float32"),
        COSTS.astype(">i2"),
        COSTS.astype(object),
        np.repeat(COSTS, 2, 1)[:, ::2],
        pd.DataFrame(COSTS),
    ],
)
def test_a_matrix_of_any_layout_gives_the_same_tour(costs):
    result = ftsp.solve(ftsp.Instance(costs=costs, families=FAMILIES))
    assert (result.status, result.cost, result.lower_bound) == ("optimal", 4, 4)
    assert (sorted(result.tour), result.tour_names) == ([0, 1, 3], None)


@pytest.mark.parametrize("depot", [True, False])
@pytest.mark.parametrize("end", ["start", "anywhere", 5])
def test_every_shape_equals_enumeration(depot, end):
    costs = np.random.default_rng(1).integers(1, 50, (6, 6)).astype(float)
    costs[0, 2] = costs[3, 1] = math.inf
    families = [([0, 1, 2], 2), ([2, 3, 4], 1), ([4, 5], 1)]
    instance = ftsp.Instance(costs.T, families, depot=depot, end=end)
    assert instance.costs[2][0] == math.inf

    def cost(tour):
        try:
            return ftsp.check(instance, tour)
        except ValueError:
            return math.inf

    tours = (tour for size in range(1, 5) for tour in itertools.permutations(range(6), size))
    result = ftsp.solve(instance)
    assert (result.cost, result.returns) == (min(map(cost, tours)), end == "start")


def test_names_stand_for_places_going_in_and_coming_out():
    names = ["dock", "a", "b", "c"]
    frame = pd.DataFrame(COSTS, index=names, columns=names)[names[::-1]]
    instance = ftsp.Instance(frame, {"bolts": (["a", "b"], 1), "nuts": (["c"], 1)}, end="c")
    result = ftsp.solve(pickle.loads(pickle.dumps(instance)))
    assert (result.tour_names, result.picks) == (["dock", "a", "c"], [[], ["bolts"], ["nuts"]])
    assert ftsp.check(instance, ["dock", "b", "c"]) == 8


def test_coordinates_are_measured_as_asked():
    def cost(points, **keywords):
        return ftsp.solve(ftsp.Instance(coordinates=np.array(points), **keywords)).cost

    assert cost([(0, 0), (3, 4)]) == 10
    assert cost([(0, 0), (3, 4)], distance="manhattan") == 14
    assert cost([(0, 4), (3, 4)], cross_aisles=[10, 0]) == 22
    assert cost([(60, 0), (60, 1)], distance="great-circle") == pytest.approx(111.2, abs=0.1)


def test_a_table_is_read_as_its_file_is(tmp_path):
    file = tmp_path / "order.csv"
    file.write_text(
        "distance: aisles\ncross-aisles: 0 20\nend: anywhere\n" + ORDER.to_csv(index=False)
    )
    for table in ORDER, ORDER.set_index("bin"):
        instance = ftsp.Instance.from_table(table, cross_aisles=[0, 20], end="anywhere")
        assert instance.costs == ftsp.read(file).costs
        result = ftsp.solve(instance)
        assert (result.cost, result.tour_names, result.picks[1]) == (
            20,
            ["Dock", "B"],
            ["bolts", "gloves"],
        )
    names = ["Dock", "A, 7", "B", "C"]
    costs = pd.DataFrame(COSTS, index=names, columns=names)
    assert ftsp.solve(ftsp.Instance.from_table(ORDER[["bin", "product"]], costs=costs)).cost == 4


def test_a_table_with_two_readings_names_the_keywords_that_choose(tmp_path):
    table, file = ORDER.drop(columns="demand").replace("depot", None), tmp_path / "order.csv"
    table.to_csv(file, index=False)
    for given in table, file:
        with pytest.raises(ValueError, match='column={"family": "none"}'):
            ftsp.solve(given)
        every = ftsp.solve(given, column={"family": "none"}, distance="manhattan", end="anywhere")
        assert (every.cost, len(every.tour)) == (34, 4)
        assert ftsp.check(given, [0, 2], column="family=product", distance="manhattan") == 40
    with pytest.raises(TypeError, match="timelimit"):
        ftsp.solve(ftsp.Instance(COSTS), timelimit=1)
    with pytest.raises(ValueError, match="not for an Instance"):
        ftsp.solve(ftsp.Instance(COSTS), end="anywhere")


def test_a_table_s_numbers_are_never_taken_for_thousands():
    table = pd.DataFrame({"x": np.array([0, 1.1], dtype="float32"), "y": [840.125, 840.125]})
    assert ftsp.Instance.from_table(table).costs[0][1] == 1.1


def test_a_file_named_like_an_instance_of_the_suite_is_a_warning(tmp_path):
    ORDER.to_csv(tmp_path / "att48_1.csv", index=False)
    with pytest.warns(ftsp.Note, match="other content"):
        assert ftsp.read(tmp_path / "att48_1.csv").name.startswith("att48_1@")


def test_the_wheel_s_command_installs_the_suite_and_runs_a_campaign(tmp_path, monkeypatch):
    monkeypatch.setenv("FTSP_DATA_DIR", str(tmp_path))
    for variable in "DATABASE_URL", "NATS_URL":
        monkeypatch.delenv(variable, raising=False)
    with pytest.raises(ValueError, match="suite install"):
        ftsp.read("att48_1")
    subprocess.run(["ftsp", "suite", "install"], check=True)
    result = ftsp.solve("att48_1")
    assert result.cost == pytest.approx(result.instance.published_cost, abs=0.03)
    assert len(ftsp.suite()) == 185
    (tmp_path / "c.toml").write_text(
        "name = 'c'\ninstances = ['att48_1']\n[[solver]]\nmethod = 'pbc'"
    )
    assert b"optimal" in subprocess.check_output(["ftsp", "run", tmp_path / "c.toml"], timeout=300)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({}, "give costs or coordinates"),
        ({"costs": 5}, "costs: "),
        ({"costs": []}, "rows, not 0"),
        ({"costs": COSTS[:3]}, "must be square"),
        ({"costs": [[0, 1], [1]]}, "row 1 has 1 of 2"),
        ({"costs": [[0, "a"], [1, 0]]}, "costs: must be real"),
        ({"costs": COSTS * 1j}, "costs: must be real"),
        ({"costs": -COSTS}, "-1"),
        ({"costs": COSTS * np.nan}, "NaN"),
        ({"costs": COSTS, "families": [[1, 2], [3]]}, r"must be \(members, visits\)"),
        ({"costs": COSTS, "families": [([1, 2, -3], 1)]}, "families: -3 is negative"),
        ({"costs": COSTS, "families": [([1, 2, 3, 9], 1)]}, "9"),
        ({"costs": COSTS, "families": [([1, 2, 3], 4)]}, "4 visits"),
        ({"costs": COSTS, "families": [([1, 2, 3], 1.5)]}, "families: "),
        ({"costs": COSTS, "families": [(["a"], 1)]}, "no place is named 'a'"),
        ({"costs": COSTS, "names": "ab"}, "2 for 4 places"),
        ({"costs": COSTS, "depot": 2}, "the depot is place 0"),
        ({"costs": COSTS, "end": 4}, "4"),
        ({"coordinates": [(0, 0), (1,)]}, "two coordinates"),
        ({"coordinates": [(0, 0), (1, math.inf)]}, "node 1"),
        ({"coordinates": LINE, "distance": "crow"}, "crow"),
        ({"coordinates": LINE, "cross_aisles": []}, "cross-aisle"),
    ],
)
def test_a_bad_instance_is_a_value_error_with_its_cause(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        ftsp.Instance(**keywords)


def test_a_bad_table_or_file_is_named_with_the_place_of_its_fault():
    with pytest.raises(ValueError, match="^table, row 2: .*far"):
        ftsp.solve(pd.DataFrame({"x": [0, 1, "far"], "y": [0, 1, 2]}))
    with pytest.raises(ValueError, match="none.csv"):
        ftsp.read("none.csv")
