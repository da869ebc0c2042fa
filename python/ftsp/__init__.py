"""The Family Traveling Salesman Problem, solved and proved.

>>> import ftsp
>>> costs = [[0, 1, 9, 4], [1, 0, 9, 2], [9, 9, 0, 9], [4, 2, 9, 0]]
>>> result = ftsp.solve(ftsp.Instance(costs=costs, families=[([1, 2], 1), ([3], 1)]))
>>> result.status, result.cost, sorted(result.tour)
('optimal', 7.0, [0, 1, 3])
"""

from ._instance import Instance, Note, read
from ._native import VERSION, NoTourError, suite
from ._pick import Plan, Unfilled, pick
from ._result import Progress, Result, Verdict
from ._solve import check, solve, verify

__version__ = VERSION
__all__ = [
    "Instance",
    "NoTourError",
    "Note",
    "Plan",
    "Progress",
    "Result",
    "Unfilled",
    "Verdict",
    "check",
    "pick",
    "read",
    "solve",
    "suite",
    "verify",
]
