"""Why an order has no plan, and what would mend it."""

from contextlib import suppress

import numpy as np

from lotsmith.review import name_branches
from lotsmith.solver.control import Stopped
from lotsmith.solver.cp_sat import UNBOUNDED
from lotsmith.solver.feasibility import Witness, find_witness
from lotsmith.solver.floor import Floor, costs_by_total
from lotsmith.solver.kernels.knapsack import reachable
from lotsmith.solver.search import Search

EFFORT = 1.0


def explain(search: Search, floor: Floor) -> None:
    """Give a search that is proven infeasible its message. A stop only makes the message less precise."""
    problem, order = search.problem, search.problem.order
    lot_rules = "catalogue" if order.catalogue else "pieces_per_size, pieces_per_lot"
    if order.catalogue and order.what_if and order.catalogue == order.what_if.current_lot_types:
        lot_rules = "current_lot_types"
    if len(floor.unservable):
        who = name_branches(order, sorted(problem.positions[floor.unservable].tolist()))
        search.infeasible_because = (
            f"No allowed delivery brings {who} up to presentation_minimum. Lower the minimum, or allow larger lots "
            f"({lot_rules}) or more of them (multiplicities)."
        )
        return
    assert order.total_supply is not None
    low, high = order.total_supply.min or 0, order.total_supply.max or 0
    named = [lot_rules, "multiplicities", f"max_lot_types ({problem.max_lot_types})"]
    named += ["required_lot_types"] * bool(len(problem.required)) + ["presentation_minimum"] * bool(
        problem.arrays.least.any()
    )
    window = f"exactly {low:,}" if low == high else f"{low:,} to {high:,}"
    cause = f"No plan delivers {window} pieces (total_supply) under {', '.join(named)}."
    search.infeasible_because = f"{cause} Widen total_supply or loosen one of those rules."
    with suppress(Stopped):
        supplies = problem.supplies(np.array(problem.space.all_totals))
        least, most, _ = reachable(costs_by_total(problem, search.control), supplies)
        cause += f" Total supply can only lie between {least:,} and {most:,} pieces."
        search.infeasible_because = f"{cause} Widen total_supply or loosen one of those rules."
        nothing = Witness(None, 0, True)
        below = find_witness(search, (0, low - 1), 1, EFFORT) if low > least else nothing
        above = find_witness(search, (high + 1, UNBOUNDED), -1, EFFORT) if high < most else nothing
        if totals := [f"{each.supply:,}" for each in (below, above) if each.plan]:
            nearest = f"{'The nearest' if below.proven and above.proven else 'Known'} total{'s' * (len(totals) > 1)}"
            search.infeasible_because = (
                f"{cause} {nearest} that can be reached: {' and '.join(totals)}. "
                f"Widen total_supply to include {'one' if len(totals) > 1 else 'it'}, or loosen one of those rules."
            )
        elif below.proven and above.proven:
            search.infeasible_because = _minimum_against_lot_types(search, lot_rules)


def _minimum_against_lot_types(search: Search, lot_rules: str) -> str:
    problem = search.problem
    needs = problem.arrays.least.sum(axis=1)
    who = name_branches(problem.order, np.flatnonzero(needs == needs.max()).tolist())
    required = ", required_lot_types included," if len(problem.required) else ""
    return (
        f"With max_lot_types {problem.max_lot_types}{required} no choice of lot-types brings every branch up to "
        f"presentation_minimum, whatever the total supply; the most is missing in {who}. Raise max_lot_types, lower "
        f"the minimum, or allow larger lots ({lot_rules}) or more of them (multiplicities)."
    )
