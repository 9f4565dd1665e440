"""The ILP restricted to listed lot-types: fixed by reduced cost as far as possible, the core left to CP-SAT."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lotsmith.solver.cp_sat import IntegerProgramme
from lotsmith.solver.kernels.costs import delivery_costs
from lotsmith.solver.kernels.jit import Doubles3, LotTypes
from lotsmith.solver.plan import Plan, make_plan
from lotsmith.solver.problem import Prices
from lotsmith.solver.search import PROOF_TOLERANCE, Search

MOST_DELIVERIES = 5_000_000


@dataclass(frozen=True)
class Verdict:
    """`settled` says that these lot-types hold no plan below the cutoff, once `plan` has been offered."""

    plan: Plan | None
    settled: bool


def solve_restricted(
    search: Search,
    blocks: Sequence[LotTypes],
    counts: Sequence[int],
    prices: Prices,
    limit: float,
    most_booleans: int,
    effort: float,
) -> Verdict:
    """The best plan, up to a cost of `limit`, that takes `counts` lot-types from each of the `blocks`."""
    problem, lot_types = search.problem, np.concatenate(blocks)
    if len(lot_types) * problem.table[0, 0].size > MOST_DELIVERIES:
        return Verdict(None, False)
    costs = delivery_costs(problem.table, lot_types, search.control.halt)
    search.control.check()
    supplies = np.outer(lot_types.sum(axis=1), problem.multiplicities)
    fixed = problem.per_lot_type * sum(counts)
    spans = np.split(np.arange(len(lot_types)), np.cumsum([len(block) for block in blocks])[:-1])
    gains = prices.branches + prices.supply * supplies[:, :, None] - costs
    core = _core(gains, spans, counts, limit - fixed - problem.paid(prices))
    choices = core.sum(axis=(0, 1))
    if not choices.all():
        return Verdict(None, True)
    if choices[choices > 1].sum() > most_booleans:
        return Verdict(None, False)

    branch, lot, m = np.nonzero(core.transpose(2, 0, 1))
    starts = np.cumsum(choices) - choices
    least = np.minimum.reduceat(costs[lot, m, branch], starts)
    # Rounding down loses less than one step per branch: in all, less than the cutoff lies below the best plan.
    step = search.unit or PROOF_TOLERANCE * max(1.0, search.bound) / (2 * problem.branch_count)
    scaled = np.floor((costs[lot, m, branch] - least[branch]) / step + 1e-4)
    if scaled.sum() > 2.0**60:
        return Verdict(None, False)
    undecided = choices[branch] > 1

    model = IntegerProgramme()
    chosen, x = model.booleans(len(lot_types)), model.booleans(int(undecided.sum()))
    for span, count in zip(spans, counts, strict=True):
        model.linear(span.tolist(), [1] * len(span), count, count)
    for row in np.unique(lot[~undecided]).tolist():
        model.exactly_one([chosen[row]])
    by_branch: dict[int, list[int]] = {}
    by_pair: dict[tuple[int, int], list[int]] = {}
    for variable, b, row in zip(x, branch[undecided].tolist(), lot[undecided].tolist(), strict=True):
        by_branch.setdefault(b, []).append(variable)
        by_pair.setdefault((b, row), []).append(variable)
    for variables in by_branch.values():
        model.exactly_one(variables)
    for (_, row), variables in by_pair.items():
        model.at_most_one([*variables, -chosen[row] - 1])
    decided_supply = int(supplies[lot, m][~undecided].sum())
    model.linear(x, supplies[lot, m][undecided].tolist(), *(end - decided_supply for end in problem.window))
    room = (limit - fixed - problem.offset - float(least.sum())) / step
    model.minimise(x, scaled[undecided].astype(np.int64).tolist(), math.ceil(min(room + 1e-4 * len(least), 2.0**61)))
    solution = model.solve(search, effort, presolve=False)
    if solution.values is None:
        return Verdict(None, solution.proven)
    taken = ~undecided
    taken[undecided] = solution.values[len(chosen) :] == 1
    return Verdict(make_plan(problem, lot_types, lot[taken], m[taken], prices.supply), solution.proven)


def _core(gains: Doubles3, spans: list[np.ndarray], counts: Sequence[int], room: float) -> np.ndarray:
    """Which deliveries can be in a plan that costs at most `room` more than the prices pay.

    Such a plan lies above the bound by its lot-types' shortfall in saving, plus, for each branch, the positive gains
    from all its lot-types less the gain that the branch takes. No term is negative, so none can exceed the gap.
    """
    positive = np.maximum(gains.max(axis=1), 0)
    savings = positive.sum(axis=1)
    shortfall, loss_without = np.zeros(len(savings)), np.zeros(len(savings))
    gap = room + 1e-12 * savings.sum()
    for span, count in zip(spans, counts, strict=True):
        ranked = np.append(np.sort(savings[span])[::-1], -np.inf)
        gap += ranked[:count].sum()
        shortfall[span] = np.maximum(ranked[count - 1] - savings[span], 0)
        loss_without[span] = savings[span] - ranked[count]
    certain = loss_without > gap
    forgone = positive[certain].sum(axis=0) + positive * ~certain[:, None]
    return shortfall[:, None, None] + forgone[:, None] - gains <= gap
