import pickle

import pandas as pd
import pytest

import ftsp

POINTS, NAMES = [(0, 0), (3, 4), (30, 40)], ["Yard", "Mill", "Wholesaler"]
ORDER = {
    "boards": (100, [("Mill", 40, 2.5), ("Wholesaler", 200, 1.75)]),
    "nails": (500, [(1, None, 0.02), (2, 300, 0.01)]),
}


def test_an_order_says_how_many_of_what_are_taken_where(tmp_path):
    instance = ftsp.Instance(coordinates=POINTS, names=NAMES, order=ORDER, rate=0.5, end=2)
    result = ftsp.solve(pickle.loads(pickle.dumps(instance)), proof=tmp_path / "a.proof")
    assert (result.status, result.cost, result.travel, result.purchase) == ("optimal", 207, 25, 182)
    assert result.picks == [[], ["nails"], ["boards", "nails"]]
    assert result.amounts == [[], [200], [100, 300]]
    assert ftsp.verify(instance, tmp_path / "a.proof").status == "optimal"
    assert instance.order[1] == (500, [(2, 300, 0.01), (1, 500, 0.02)])


def test_a_table_is_an_order_under_its_usual_headings():
    rows = [("Dock", 0, 0, "depot", None, None), ("A", 3, 4, "f", 4, 10), ("B", 6, 8, "f", 9, 10)]
    table = pd.DataFrame(rows, columns=["bin", "x", "y", "sku", "on hand", "qty"])
    result = ftsp.solve(table, rate=2)
    assert (result.cost, sum(map(sum, result.amounts))) == (40, 10)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"order": {"nails": (9, [(1, 4), (2, 3)])}}, "family nails lacks 2 of its 9 pieces"),
        ({"order": [(1, [(1,)])]}, "an offer is"),
        ({"order": [(1.5, [(1, 2)])]}, "order"),
        ({"order": [(1, [(7, 1)])]}, "does not exist"),
        ({"order": ORDER, "families": []}, "not both"),
        ({"rate": 2}, "a rate"),
    ],
)
def test_a_bad_order_is_refused_with_its_cause(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        ftsp.Instance(coordinates=POINTS, names=NAMES, **keywords)
