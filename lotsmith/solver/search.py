"""The state of one solve: the best plan, the proven bound, and the counts of work done."""

import math
import threading
from collections.abc import Callable

from lotsmith.result import Statistics
from lotsmith.solver.control import Control
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.knapsack import QUICK
from lotsmith.solver.plan import Plan, allocate
from lotsmith.solver.problem import Problem

# Searched to a tenth of the tolerance that `optimal` allows.
PROOF_TOLERANCE = 1e-7


class Search:
    """Holds whatever is known at any moment, so that a solve can be stopped anywhere."""

    def __init__(self, problem: Problem, control: Control, statistics: Statistics) -> None:
        self.problem, self.control, self.statistics = problem, control, statistics
        self.plan: Plan | None = None
        self.bound = 0.0
        self.phase = "starting"
        self.infeasible_because: str | None = None
        self.on_change: Callable[[], None] = lambda: None
        self._tried: set[bytes] = set()
        self._counting = threading.Lock()

    @property
    def cost(self) -> float:
        return self.plan.cost if self.plan else math.inf

    @property
    def chosen(self) -> LotTypes:
        """The best plan's lot-types, less the required ones."""
        required = self.problem.required
        return self.plan.lot_types[len(required) :] if self.plan else required[:0]

    @property
    def cutoff(self) -> float:
        """Only plans below this are still worth finding; a bound that reaches it closes its node."""
        if self.plan is None:
            return math.inf
        wanted = self.problem.order.options.relative_gap * (1 - 1e-9) * self.cost
        return self.cost - max(self.tolerance, wanted)

    @property
    def tolerance(self) -> float:
        """How far below the best plan a bound may lie and still prove it optimal."""
        return max(0.999 * self.unit, PROOF_TOLERANCE * max(1.0, self.cost))

    @property
    def unit(self) -> float:
        """The cost unit, where it stands well clear of rounding error."""
        return self.problem.cost_unit if self.problem.cost_unit > 1e-9 * self.cost else 0.0

    @property
    def closed(self) -> bool:
        return self.bound >= self.cutoff

    def enter(self, phase: str) -> None:
        self.phase = phase
        self.on_change()
        self.control.check()

    def offer(self, plan: Plan | None) -> bool:
        """Keep the plan if it is better."""
        if plan is None or plan.cost >= self.cost * (1 - 1e-13):
            return False
        self.plan, self.control.awaiting_plan = plan, False
        self._changed()
        return True

    def try_lot_types(self, lot_types: LotTypes) -> bool:
        """Allocate these lot-types, unless that was done before; true if it gave a better plan."""
        key = b"".join(sorted(pieces.tobytes() for pieces in lot_types))
        if key in self._tried:
            return False
        if len(self._tried) > 100_000:
            self._tried.clear()
        self._tried.add(key)
        cutoff = self.cost + self.problem.per_lot_type * len(lot_types)
        return self.offer(allocate(self.problem, lot_types, cutoff, QUICK, self.control).plan)

    def prove(self, bound: float) -> None:
        """Record that no plan below the cutoff costs less than `bound`."""
        bound = min(bound, self.cutoff)
        if self.unit:
            bound = max(bound, self.unit * math.ceil(bound / self.unit - 1e-4))
        if bound > self.bound:
            self.bound = bound
            self._changed()

    def learn_from(self, other: "Search") -> None:
        """From a search of the same order, take the plan if it fits, and the bound if it allows as many lot-types."""
        if other.plan is not None and len(other.plan.lot_types) <= self.problem.max_lot_types:
            self.offer(other.plan)
        if other.problem.max_lot_types >= self.problem.max_lot_types:
            self.prove(other.bound)

    def count(self, **amounts: int) -> None:
        with self._counting:
            for name, amount in amounts.items():
                self.statistics.__dict__[name] += amount

    def _changed(self) -> None:
        if self.problem.order.options.relative_gap and self.closed:
            self.control.request("gap_reached")
        self.on_change()
