"""The paper's complete ILP in HiGHS: a baseline for the benchmark, and an oracle for the tests.

It reads an order's JSON, with every rule given, and shares no code with the solver.
"""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import bmat, csr_matrix, identity, kron

Json = dict[str, Any]

# As tight as the solver's own proof.
GAP = 1e-7


@dataclass(frozen=True)
class IlpAnswer:
    """`finished` with no `objective` means that there is no plan."""

    finished: bool
    objective: float | None
    lower_bound: float
    variables: int
    rows: int


def solve_complete_ilp(order: Json, seconds: float = math.inf, *, relaxed: bool = False) -> IlpAnswer:
    """Solve with HiGHS's default settings, apart from the gap; `relaxed` drops integrality."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": GAP, "mip_abs_gap": GAP, "time_limit": seconds}.items():
        highs.setOptionValue(name, value)
    highs.passModel(_model(order, relaxed))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    finished = status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    if not finished and status != highspy.HighsModelStatus.kTimeLimit:
        raise RuntimeError(f"HiGHS ended with {highs.modelStatusToString(status)}")
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    objective = info.objective_function_value if found else None
    bound = objective if relaxed and finished else info.mip_dual_bound
    return IlpAnswer(finished, objective, max(0.0, bound or 0.0), highs.getNumCol(), highs.getNumRow())


def _model(order: Json, relaxed: bool) -> highspy.HighsLp:
    """Columns: x by branch, lot-type and multiplicity, then y. Rows: one per branch, k, the window's ends, links."""
    required = sorted(set(map(tuple, order.get("required_lot_types", []))))
    lot_types = np.array(list(dict.fromkeys([*required, *map(tuple, _offered(order))])))
    lots, branches, count = np.unique(order["multiplicities"]), len(order["branches"]), len(lot_types)
    deliveries = (lot_types[:, None] * lots[:, None]).reshape(count * len(lots), -1)
    costs = np.array([_costs(order, branch, deliveries, np.tile(lots, count)) for branch in order["branches"]]).ravel()
    supply = csr_matrix(np.tile(deliveries.sum(axis=1), branches)[None])
    matrix = bmat(
        [
            [kron(identity(branches), np.ones((1, len(deliveries))), "csr"), None],
            [None, csr_matrix(np.ones((1, count)))],
            [supply, None],
            [supply, None],
            # A branch that gets no lots needs no lot-type.
            [kron(identity(branches * count), lots[None] > 0, "csr"), -kron(np.ones((branches, 1)), identity(count))],
        ],
        format="csc",
    )
    matrix.eliminate_zeros()
    window, links, allowed = order["total_supply"], branches * count, np.isfinite(costs)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = np.append(np.where(allowed, costs, 0), [order.get("costs", {}).get("per_lot_type", 0)] * count)
    lp.col_lower_ = np.append(np.zeros(len(costs)), np.arange(count) < len(required))
    lp.col_upper_ = np.append(allowed, np.ones(count))
    lp.row_lower_ = np.concatenate([np.ones(branches), [-np.inf, window["min"]], np.full(1 + links, -np.inf)])
    lp.row_upper_ = np.concatenate([np.ones(branches), [order["max_lot_types"], np.inf, window["max"]], [0] * links])
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    lp.integrality_ = [] if relaxed else [highspy.HighsVarType.kInteger] * lp.num_col_
    return lp


def _offered(order: Json) -> list[list[int]]:
    if "catalogue" in order:
        return order["catalogue"]
    rule = order["pieces_per_lot"]
    totals = rule.get("allowed") or range(rule["min"], rule["max"] + 1)
    low, high = (np.broadcast_to(order["pieces_per_size"][end], len(order["sizes"])) for end in ("min", "max"))
    prefixes: list[list[int]] = [[]]
    for size in range(len(low)):
        least, most = min(totals) - high[size + 1 :].sum(), max(totals) - low[size + 1 :].sum()
        longer = ([*prefix, pieces] for prefix in prefixes for pieces in range(low[size], high[size] + 1))
        prefixes = [prefix for prefix in longer if least <= sum(prefix) <= most]
    return [pieces for pieces in prefixes if sum(pieces) in totals]


def _costs(order: Json, branch: Json, deliveries: NDArray[np.int64], lots: NDArray[np.int64]) -> NDArray[np.float64]:
    """What each of the `deliveries` (deliveries, sizes) costs this branch; infinite below the presentation minimum."""
    rates, shelves = order.get("costs", {}), deliveries + np.array(branch.get("stock", 0))
    costs = rates.get("per_lot", 0.0) * lots.astype(float)
    for scenario in order.get("scenarios", [{"probability": 1, "factor": 1}]):
        wanted = scenario["factor"] * np.array(branch["demand"])
        over, short = np.maximum(shelves - wanted, 0).sum(axis=1), np.maximum(wanted - shelves, 0).sum(axis=1)
        costs += scenario["probability"] * (rates.get("over", 1) * over + rates.get("under", 1) * short)
    return np.where((shelves < order.get("presentation_minimum", 0)).any(axis=1), np.inf, costs)
