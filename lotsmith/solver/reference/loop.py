"""Steps (2) to (5) of the paper. Step (1), the start plan, is the one that all methods share."""

import math

import numpy as np

from lotsmith.solver.floor import Floor
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.reference.columns import add_first_columns, price_columns, survivors
from lotsmith.solver.reference.master import Master, MasterSolution
from lotsmith.solver.reference.restricted_ilp import settle
from lotsmith.solver.search import Search

EPSILON = 0.15
LP_NOISE = 1e-6
MOST_WIDENED_CUTS = 10
MOST_DELIVERIES = 500_000


def solve_reference(search: Search, floor: Floor, pool: LotTypes) -> None:
    """Close the gap of a search that has a start plan. It ends with a gap only if a model would outgrow memory."""
    master, widened = Master(search), 0
    search.enter("master")
    add_first_columns(master)  # (2)
    while master.delivery_count <= MOST_DELIVERIES:
        search.enter("master")
        solution = master.solve()  # (3)
        if solution is None:
            return
        if solution.value < search.cutoff and _branch(master, solution, EPSILON):  # (5)
            continue
        search.enter("pricing")
        step = price_columns(master, solution)  # (4)
        search.prove(step.bound)
        if search.closed:
            return
        if step.added:
            continue
        # The paper stops here, though the bound has not met the plan. Widen the set, in the end to all that matters.
        widened += 1
        if widened <= MOST_WIDENED_CUTS and _branch(master, solution, LP_NOISE):
            continue
        lot_types = survivors(master, solution, step)
        search.enter("restricted ILP")
        if lot_types is not None and settle(search, lot_types):
            search.prove(math.inf)
            return
        if not _branch(master, solution, LP_NOISE):
            return


def _branch(master: Master, solution: MasterSolution, least_share: float) -> bool:
    """Settle the lot-types whose y is at least `least_share` and add their cover cut, if that cuts the solution off."""
    members = np.flatnonzero(solution.shares >= least_share)
    repeated = any(np.isin(members, cut).all() for cut in master.cuts)
    if repeated or solution.shares[members].sum() <= master.slots - 1 + LP_NOISE:
        return False
    master.search.enter("restricted ILP")
    if not settle(master.search, master.lot_types[members]):
        return False
    master.cuts.append(members)
    master.search.count(cover_cuts=1)
    return True
