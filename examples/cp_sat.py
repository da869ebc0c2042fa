"""OR-Tools CP-SAT as an external solver: a circuit in which a loop skips its node.

pip install ortools
ftsp run campaigns/external.toml --solver 'cp-sat=python3 examples/cp_sat.py' ...
"""

import json
import math
import sys
import time

from ortools.sat.python import cp_model

problem = json.loads(sys.stdin.readline())
deadline = time.monotonic() + problem["time_limit"]
costs, nodes = problem["costs"], range(len(problem["costs"]))
members = [node for family in problem["families"] for node in family["members"]]
in_pieces = any("pieces" in family for family in problem["families"])
if problem["end"] != "start" or not (in_pieces or sorted(members) == [*nodes[problem["depot"] :]]):
    sys.exit("this example takes only round trips, in pieces or over families that share no node")

legs = {(a, b): costs[a][b] for a in nodes for b in nodes if costs[a][b] is not None}
prices = [offer["price"] for family in problem["families"] for offer in family.get("offers", [])]
# CP-SAT takes whole costs only. Rounding down keeps its bounds true.
scale = 1 if all(cost == int(cost) for cost in [*legs.values(), *prices]) else 1000
model = cp_model.CpModel()
used = {leg: model.new_bool_var("") for leg in legs}
model.add_circuit([(a, b, literal) for (a, b), literal in used.items()])
visited = [~used[node, node] for node in nodes]
if problem["depot"]:
    # The depot has its loop only if the tour goes nowhere else, and is visited even so.
    for node in nodes[1:]:
        model.add_implication(visited[node], visited[0])
    visited[0] = ~model.new_constant(0)
bought = []
for family in problem["families"]:
    if in_pieces:
        taken = [model.new_int_var(0, offer["stock"], "") for offer in family["offers"]]
        for offer, pieces in zip(family["offers"], taken, strict=True):
            model.add(pieces <= offer["stock"] * visited[offer["node"]])
        model.add(sum(taken) == family["pieces"])
        bought += taken
    else:
        model.add(sum(visited[node] for node in family["members"]) == family["visits"])
weights = [math.floor(scale * cost) for cost in [*legs.values(), *prices]]
model.minimize(cp_model.LinearExpr.weighted_sum([*used.values(), *bought], weights))


def say_bound(bound: float, **remarks: float) -> None:
    sys.stdout.write(json.dumps({"lower_bound": bound / scale, **remarks}) + "\n")
    sys.stdout.flush()


class Reporter(cp_model.CpSolverSolutionCallback):
    def on_solution_callback(self) -> None:
        onward = {a: b for (a, b), literal in used.items() if a != b and self.value(literal)}
        tour = [min(onward, default=0)]
        while len(tour) < len(onward):
            tour.append(onward[tour[-1]])
        sys.stdout.write(json.dumps({"tour": tour}) + "\n")
        sys.stdout.flush()


solver = cp_model.CpSolver()
solver.parameters.num_workers = problem["threads"]
solver.parameters.random_seed = problem["seed"] % 2**31
solver.parameters.max_time_in_seconds = max(0.1, deadline - time.monotonic())
solver.best_bound_callback = say_bound
status = solver.solve(model, Reporter())
say_bound(solver.best_objective_bound, proved=status == cp_model.OPTIMAL, seconds=solver.wall_time)
