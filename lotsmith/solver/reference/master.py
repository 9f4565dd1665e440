"""The restricted master problem (RMP) as the paper prints it, with every row and column spelled out for GLOP."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_matrix

from lotsmith.solver.glop import LinearProgramme
from lotsmith.solver.kernels.jit import Doubles, Ints, LotTypes
from lotsmith.solver.problem import Prices, as_lot_types
from lotsmith.solver.reference.simplex import WarmSimplex
from lotsmith.solver.regions import free_counts
from lotsmith.solver.search import Search


@dataclass(frozen=True)
class MasterSolution:
    """`shares` is y, and `charges` the sum of the duals of its cover cuts, for each lot-type of the master.

    `slot_price` is the dual of the row that allows k lot-types, and `cut_prices` holds those of the cover cuts.
    """

    value: float
    shares: Doubles
    prices: Prices
    slot_price: float
    cut_prices: Doubles
    charges: Doubles


class Master:
    """`lot_types` is the paper's L'. Each x is a delivery: a row of `lot_types`, a branch and a multiplicity index."""

    def __init__(self, search: Search) -> None:
        self.search, self.problem = search, search.problem
        self.slots = free_counts(self.problem)[-1]
        self.cuts: list[Ints] = []
        self._rows: dict[tuple[int, ...], int] = {}
        self._deliveries, self._costs = np.empty(0, np.int64), np.empty(0)
        self._simplex, self._solved_count = WarmSimplex(search), 0

    @property
    def lot_types(self) -> LotTypes:
        return as_lot_types(self._rows, self.problem.size_count)

    @property
    def delivery_count(self) -> int:
        return len(self._deliveries)

    def add(self, lot_types: LotTypes, branches: Ints, multiples: Ints) -> int:
        """Add one x for each entry of the three arrays, with its y and its linking row; return how many were new."""
        problem = self.problem
        rows = [self._rows.setdefault(tuple(pieces), len(self._rows)) for pieces in lot_types.tolist()]
        codes = (np.array(rows, np.int64) * problem.branch_count + branches) * len(problem.multiplicities) + multiples
        codes, first = np.unique(codes, return_index=True)
        fresh = ~np.isin(codes, self._deliveries)
        new, sizes = first[fresh], np.arange(problem.size_count)[:, None]
        costs = problem.table[sizes, lot_types[new].T, multiples[new], branches[new]].sum(axis=0)
        self._deliveries, self._costs = np.append(self._deliveries, codes[fresh]), np.append(self._costs, costs)
        return len(new)

    def solve(self) -> MasterSolution | None:
        """The optimum and its duals, or None if GLOP fails."""
        # The last basis stays primal feasible after new columns, and dual feasible after a cut.
        solution = self._simplex.solve(*self._programme(), dual=self._solved_count in (0, self.delivery_count))
        self._solved_count = self.delivery_count
        if solution is None:
            return None
        count, duals = self.problem.branch_count, solution.duals
        slot_price, at_least, at_most = duals[count : count + 3].tolist()
        cut_prices, charges = np.maximum(duals[count + 3 :][: len(self.cuts)], 0), np.zeros(len(self._rows))
        for members, price in zip(self.cuts, cut_prices, strict=True):
            charges[members] += price
        return MasterSolution(
            value=self.problem.offset + solution.value,
            shares=solution.variables[self.delivery_count :][: len(self._rows)],
            prices=Prices(duals[:count].copy(), at_least - at_most),
            slot_price=max(slot_price, 0.0),
            cut_prices=cut_prices,
            charges=charges,
        )

    def _programme(self) -> tuple[LinearProgramme, Ints, Ints]:
        """Columns: x, y, slacks. Rows: one per branch, k, the window's two ends, the cover cuts, the linking rows."""
        problem, count = self.problem, self.problem.branch_count
        pairs, multiples = np.divmod(self._deliveries, len(problem.multiplicities))
        lots, branches = np.divmod(pairs, count)
        pairs, links = np.unique(pairs, return_inverse=True)
        x, y = np.arange(len(lots)), len(lots) + np.arange(len(self._rows))
        shipped = self.lot_types.sum(axis=1)[lots] * problem.multiplicities[multiples]
        cuts, first_link = count + 3 + np.arange(len(self.cuts)), count + 3 + len(self.cuts)
        # The start plan is among the columns, so only a cover cut can make the master infeasible.
        slacks = len(x) + len(y) + np.arange(len(cuts))
        blocks: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = [
            (branches, x, 1.0),
            (count, y, -1.0),
            (count + 1, x, shipped),
            (count + 2, x, -shipped),
            *((row, y[members], -1.0) for row, members in zip(cuts, self.cuts, strict=True)),
            (cuts, slacks, 1.0),
            (first_link + links, x, -1.0),
            (first_link + np.arange(len(pairs)), y[pairs // count], 1.0),
        ]
        rows, columns, values = map(np.concatenate, zip(*(np.broadcast_arrays(*each) for each in blocks), strict=True))
        limits = [-self.slots, problem.window[0], -problem.window[1], *[1 - self.slots] * len(cuts)]
        row_low = np.concatenate([np.ones(count), limits, np.zeros(len(pairs))])
        row_high = np.where(np.arange(len(row_low)) < count, 1.0, np.inf)
        penalty = 1 + self.search.cost - problem.offset
        costs = np.concatenate([self._costs, np.zeros(len(y)), np.full(len(slacks), penalty)])
        matrix = coo_matrix((values, (rows, columns)), shape=(len(row_low), len(costs))).tocsr()
        lp = LinearProgramme(costs, np.zeros(len(costs)), np.full(len(costs), np.inf), matrix, row_low, row_high)
        column_keys = np.concatenate([self._deliveries, -1 - 2 * np.arange(len(y)), -2 - 2 * np.arange(len(slacks))])
        return lp, column_keys, np.concatenate([-1 - np.arange(first_link), pairs])
