import pandas
import pytest

import ftsp

STOCK = {
    "bin": ["A-02", "B-08", "C-03", "C-03"],
    "sku": ["bolts", "bolts", "nuts", "glue"],
    "stock": [4, 9, 5, 1],
}
ORDERS = {"order": [7, 7, 8], "sku": ["bolts", "nuts", "bolts"], "pieces": [3, 1, 3]}
FLOOR = {
    "bin_pattern": "{aisle}-{bay}",
    "aisle_pitch": 3,
    "bay_pitch": 1,
    "cross_aisles": [0, 10],
    "depot": (0, 0),
}


def test_a_day_takes_and_returns_data_frames(tmp_path):
    stock = pandas.DataFrame(STOCK)
    plan = ftsp.pick(stock, pandas.DataFrame(ORDERS), FLOOR, out=tmp_path)
    assert plan.routes[["order", "cost", "status"]].values.tolist() == [
        ["7", 22, "optimal"],
        ["8", 22, "optimal"],
    ]
    picks = plan.picks[["route", "bin", "sku", "pieces", "line"]].values.tolist()
    assert sorted(picks) == [
        ["7", "A-02", "bolts", 3, 0],
        ["7", "C-03", "nuts", 1, 1],
        ["8", "B-08", "bolts", 3, 2],
    ]
    assert plan.stock.equals(stock.assign(stock=[1, 6, 4, 1]))
    assert list(stock["stock"]) == STOCK["stock"]
    assert (plan.cost, plan.s_shape, len(plan.unfilled)) == (44, 54, 0)
    assert (tmp_path / "index.html").exists()


def test_files_an_index_and_walkways_serve_too(tmp_path):
    walkways = pandas.DataFrame(
        {
            "from": ["depot", "A-02", "B-08", "C-03"],
            "to": ["A-02", "B-08", "C-03", "depot"],
            "length": [1, 2, 3, 4.5],
            "one-way": [False, True, True, True],
        }
    )
    stock = pandas.DataFrame(STOCK)
    stock.to_csv(tmp_path / "stock.csv", index=False)
    for source in [tmp_path / "stock.csv", stock.set_index("bin")]:
        plan = ftsp.pick(source, pandas.DataFrame(ORDERS)[2:], walkways)
        assert (plan.cost, plan.s_shape, list(plan.stock["stock"])) == (2, None, [1, 9, 5, 1])
    assert plan.stock.index.name == "bin"


def test_what_is_not_filled_is_a_warning_and_bad_input_names_its_row():
    stock, orders = pandas.DataFrame(STOCK), pandas.DataFrame(ORDERS)
    with pytest.warns(ftsp.Unfilled, match="not filled: 1"):
        plan = ftsp.pick(stock, orders.assign(sku=["bolts", "rope", "bolts"]), FLOOR)
    assert plan.unfilled[["sku", "missing", "line"]].values.tolist() == [["rope", 1, 1]]
    with pytest.raises(ValueError, match="orders, row 2: .*no whole number"):
        ftsp.pick(stock, orders.assign(pieces=[1, 1, 0.5]), FLOOR)
    with pytest.raises(ValueError, match='column={"orders:sku": "thing"}'):
        ftsp.pick(stock, orders.rename(columns={"sku": "thing"}), FLOOR)
    renamed = orders.rename(columns={"sku": "thing"})
    assert ftsp.pick(stock, renamed, FLOOR, column={"orders:sku": "thing"}).cost == 44


def test_one_route_is_solved_on_a_floor_too():
    table = pandas.DataFrame({"bin": ["A-02-1", "B-08-2"], "sku": ["bolts", "nuts"]})
    floor = {"bin_pattern": "{aisle}-{bay}-{level}", "aisles": [0, 3], "bay_pitch": 1}
    floor |= {"cross_aisles": [0, 10], "depot": (0, 0), "level_cost": {2: 5}}
    assert ftsp.solve(table, one_way_down=["A"], **floor).cost == 31
