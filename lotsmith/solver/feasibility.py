"""Whether any plan exists, settled exactly by CP-SAT when the heuristics have found none.

Costs play no part, so branches that need the same least delivery form one class, and the model only counts how many
branches of each class get each delivery.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from lotsmith.solver.cp_sat import UNBOUNDED, IntegerProgramme
from lotsmith.solver.kernels.greedy import nearest_within
from lotsmith.solver.kernels.jit import Ints, LotTypes
from lotsmith.solver.plan import Plan, make_plan
from lotsmith.solver.problem import Problem, as_lot_types
from lotsmith.solver.regions import free_counts, free_region
from lotsmith.solver.search import Search


@dataclass(frozen=True)
class Witness:
    """Some allowed plan and its supply, if one was found; `proven` says the answer is final."""

    plan: Plan | None
    supply: int
    proven: bool


def find_witness(search: Search, window: tuple[int, int], direction: int = 0, effort: float | None = None) -> Witness:
    """A plan with its supply in `window`: any, or with `direction` 1 or -1 the one that supplies most or least."""
    problem = search.problem
    model = _Model(problem, search)
    model.programme.linear(model.supply_terms, model.supply_factors, window[0], min(window[1], UNBOUNDED))
    if direction:
        model.programme.minimise(model.supply_terms, [-direction * factor for factor in model.supply_factors])
    solution = model.programme.solve(search, effort)
    if solution.values is None:
        return Witness(None, 0, solution.proven)
    supply = int(solution.values[model.supply_terms] @ np.array(model.supply_factors, np.int64))
    return Witness(model.plan(solution.values), supply, solution.proven)


@dataclass
class _Model:
    problem: Problem
    search: Search
    programme: IntegerProgramme = field(default_factory=IntegerProgramme)
    supply_terms: list[int] = field(default_factory=list)
    supply_factors: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        problem, free = self.problem, free_counts(self.problem)[-1]
        self.needs, classes = np.unique(problem.arrays.least[problem.positions], axis=0, return_inverse=True)
        self.classes, self.class_sizes = classes.ravel(), np.bincount(classes.ravel()).tolist()
        self.deliveries: list[list[tuple[int, int, int]]] = [[] for _ in self.needs]
        self.open_pieces: list[list[int]] = []
        designed = problem.space.catalogue is None and bool(self.needs.any())
        offered = problem.required[:0] if designed or not free else self._offered()
        self.listed = np.concatenate([problem.required, offered])
        used = self.programme.booleans(len(offered))
        self.programme.linear(used, [1] * len(used), 0, free)
        for row, flag in enumerate([None] * len(problem.required) + used):
            self._add_listed(row, flag)
        for _ in range(free * designed):
            self._add_designed()
        for deliveries, size in zip(self.deliveries, self.class_sizes, strict=True):
            self.programme.linear([variable for variable, _, _ in deliveries], [1] * len(deliveries), size, size)

    def plan(self, values: Ints) -> Plan:
        designed = as_lot_types((values[pieces].tolist() for pieces in self.open_pieces), self.problem.size_count)
        assigned, multiples = np.zeros((2, self.problem.branch_count), np.int64)
        for position, deliveries in enumerate(self.deliveries):
            variables, rows, ms = np.array(deliveries).T
            members = self.classes == position
            assigned[members], multiples[members] = np.repeat(rows, values[variables]), np.repeat(ms, values[variables])
        return make_plan(self.problem, np.concatenate([self.listed, designed]), assigned, multiples)

    def _offered(self) -> LotTypes:
        """The lot-types to choose from. Without minimums only totals matter, and one of each will do."""
        region = free_region(self.problem, 1)
        if region.members is None:
            low = region.low[None].astype(np.int16)
            return np.concatenate(
                [nearest_within(low, region.low, region.high, total) for total in region.totals[:, None]]
            )
        pool = region.members.pool
        return pool if self.needs.any() else pool[np.unique(pool.sum(axis=1), return_index=True)[1]]

    def _counts(self, row: int, m: int, classes: Ints) -> Iterator[tuple[int, int]]:
        """For each class, a new variable: how many of its branches get this delivery."""
        self.search.control.check()
        for position in classes.tolist():
            (variable,) = self.programme.integers(1, 0, self.class_sizes[position])
            self.deliveries[position].append((variable, row, m))
            yield position, variable

    def _add_listed(self, row: int, used: int | None) -> None:
        pieces, variables = self.listed[row].astype(np.int64), []
        for m, lots in enumerate(self.problem.multiplicities.tolist()):
            for _, variable in self._counts(row, m, np.flatnonzero((lots * pieces >= self.needs).all(axis=1))):
                variables.append(variable)
                self.supply_terms.append(variable)
                self.supply_factors.append(lots * int(pieces.sum()))
        if used is not None:
            self.programme.linear(variables, [1] * len(variables), 0, 0, only_if=-used - 1)

    def _add_designed(self) -> None:
        """A lot-type whose pieces are variables, since minimums make feasibility depend on them."""
        problem, programme, space = self.problem, self.programme, self.problem.space
        row = len(self.listed) + len(self.open_pieces)
        pieces = [programme.integers(1, low, high)[0] for low, high in zip(space.low, space.high, strict=True)]
        self.open_pieces.append(pieces)
        (total,), choices = programme.integers(1, 0, space.totals[-1]), programme.booleans(len(space.totals))
        programme.exactly_one(choices)
        programme.linear([total, *choices], [-1, *space.totals], 0, 0)
        programme.linear([total, *pieces], [-1] + [1] * len(pieces), 0, 0)
        variables, lots_each, holds = [], [], dict[bytes, int]()
        for m, lots in enumerate(problem.multiplicities.tolist()):
            least = -(-self.needs // max(lots, 1))
            possible = (self.needs <= lots * np.array(space.high)).all(axis=1)
            for position, variable in self._counts(row, m, np.flatnonzero(possible)):
                variables.append(variable)
                lots_each.append(lots)
                if (key := least[position].tobytes()) not in holds:
                    (holds[key],) = programme.booleans(1)
                    for size in np.flatnonzero(least[position] > space.low).tolist():
                        programme.linear([pieces[size]], [1], int(least[position, size]), UNBOUNDED, only_if=holds[key])
                programme.linear([variable], [1], 0, 0, only_if=-holds[key] - 1)
        most_lots = problem.branch_count * int(problem.multiplicities[-1])
        (lots_total,), (shipped,) = (
            programme.integers(1, 0, most_lots),
            programme.integers(1, 0, most_lots * space.totals[-1]),
        )
        programme.linear([lots_total, *variables], [-1, *lots_each], 0, 0)
        programme.product(shipped, total, lots_total)
        self.supply_terms.append(shipped)
        self.supply_factors.append(1)
