"""Solves of one order, each from the first plan to the proof, that share what does not depend on k."""

import math
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lotsmith.order import Order
from lotsmith.result import Outcome, Statistics, StopReason
from lotsmith.solver.control import Control, Stopped
from lotsmith.solver.feasibility import find_witness
from lotsmith.solver.floor import Floor, find_floor
from lotsmith.solver.infeasibility import explain
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.local_search import recentre
from lotsmith.solver.methods import METHODS
from lotsmith.solver.outcome import describe, tidy
from lotsmith.solver.problem import Problem
from lotsmith.solver.search import Search
from lotsmith.solver.start import offer_first_plan, offer_start_plan, offered_only, start_pool


@dataclass
class Attempts:
    """`searches` holds the latest search for each number of lot-types; all of them end by `deadline`."""

    order: Order
    deadline: float
    stop: Callable[[], bool] | None
    problem: Problem | None = None
    floor: Floor | None = None
    pool: LotTypes | None = None
    halted: StopReason | None = None

    def __post_init__(self) -> None:
        self.searches: dict[int, Search] = {}

    def solve(
        self,
        most: int,
        share: float,
        hints: Iterable[list[int]],
        statistics: Statistics,
        follow: Callable[[Search], None] = lambda _: None,
    ) -> None:
        """Search with at most `most` lot-types, for a `share` of the time left; `hints` are lot-types to start from."""
        now = time.monotonic()
        control = Control(now + share * (self.deadline - now), self.stop, self.order.options.threads)
        with control, suppress(Stopped):
            self.problem = self.problem or Problem.of(self.order, control)
            search = Search(self.problem.with_at_most(most), control, statistics)
            follow(search)
            earlier, self.searches[most] = list(self.searches.values()), search
            for other in earlier:
                search.learn_from(other)
            if not search.closed:
                self._attempt(search, offered_only(self.problem, hints))
        if control.reason == "cancelled" or time.monotonic() >= self.deadline:
            self.halted = "cancelled" if control.reason == "cancelled" else "time_limit"

    def outcome(self, most: int) -> Outcome:
        """Where a search stands. One that ran to its end and is still open had to leave a node for lack of memory."""
        search = self.searches.get(most)
        if search is None:
            return _no_plan(self.halted or "time_limit", 0.0)
        if search.infeasible_because:
            return Outcome(status="infeasible", message=search.infeasible_because)
        reached = self.order.options.relative_gap and search.closed
        reason: StopReason = "gap_reached" if reached else search.control.reason or "memory_limit"
        if search.plan is None:
            return _no_plan(reason, search.bound)
        return describe(search.problem, search.plan, search.bound, reason)

    def _attempt(self, search: Search, hints: LotTypes) -> None:
        search.enter("feasibility")
        offer_first_plan(search, hints)
        floor = self.floor = self.floor or find_floor(search.problem, search.control)
        if math.isinf(floor.cost):
            return explain(search, floor)
        problem = search.problem = replace(search.problem, window=floor.window)
        least = floor.cost + problem.per_lot_type * len(problem.required)
        search.prove(least)

        search.enter("start plan")
        self.pool = start_pool(problem, floor) if self.pool is None or not len(self.pool) else self.pool
        pool = offer_start_plan(search, floor, hints, self.pool)
        if search.plan is None:
            witness = find_witness(search, problem.window)
            if witness.plan is None:
                return explain(search, floor) if witness.proven else None
            search.offer(witness.plan)
            search.try_lot_types(witness.plan.lot_types)
            recentre(search)
            pool = np.concatenate([search.chosen, pool])
        search.prove(least)
        return METHODS[problem.order.options.method](search, floor, pool)


def _no_plan(reason: StopReason, bound: float) -> Outcome:
    message = "The solve stopped before it found a plan or proved that there is none. Give it more time."
    return Outcome(status="unknown", stop_reason=reason, message=message, lower_bound=tidy(bound))
