"""Tells the caller of progress and of better plans, at a pace that does not slow the solve."""

import threading
import time
from collections.abc import Callable

from lotsmith.result import Outcome, Progress, relative_gap
from lotsmith.solver.outcome import describe, tidy
from lotsmith.solver.plan import Plan
from lotsmith.solver.search import Search

PROGRESS_SECONDS = 0.1
PLAN_SECONDS = 0.3


class Reporter:
    """Follows the order's own search; side questions only change the phase."""

    def __init__(
        self, started: float, on_progress: Callable[[Progress], None] | None, on_plan: Callable[[Outcome], None] | None
    ) -> None:
        self.search: Search | None = None
        self.side_phase: str | None = None
        self._started, self._on_progress, self._on_plan = started, on_progress, on_plan
        self._last = Progress(phase="")
        self._last_plan: Plan | None = None
        self._progress_due, self._plan_due = started, started + PLAN_SECONDS
        self._lock = threading.Lock()

    def follow(self, search: Search) -> None:
        self.search, self.side_phase = search, None
        search.on_change = search.control.on_tick = self.update

    def follow_aside(self, phase: str) -> Callable[[Search], None]:
        def follow(search: Search) -> None:
            self.side_phase, search.control.on_tick = phase, self.update

        return follow

    def update(self, final: bool = False) -> None:
        """Report what is new and due. Both the solver and its watchdog call this, so no news stays unsent for long."""
        if self.search is not None and self._lock.acquire(blocking=final):
            try:
                self._report_progress(self.search, final)
                if not final:
                    self._report_plan(self.search, self.search.plan)
            finally:
                self._lock.release()

    def _report_progress(self, search: Search, final: bool) -> None:
        phase, now = "finished" if final else self.side_phase or search.phase, time.monotonic()
        if self._on_progress is None or (phase == self._last.phase and now < self._progress_due):
            return
        bound, objective = tidy(search.bound), tidy(search.cost) if search.plan else None
        bound = bound if objective is None else min(bound, objective)
        if (phase, objective, bound) != (self._last.phase, self._last.objective, self._last.lower_bound):
            gap = None if objective is None else relative_gap(objective, bound)
            elapsed = now - self._started
            self._last = Progress(phase=phase, objective=objective, lower_bound=bound, gap=gap, elapsed_seconds=elapsed)
            self._progress_due = now + max(PROGRESS_SECONDS, elapsed / 100)
            self._on_progress(self._last)

    def _report_plan(self, search: Search, plan: Plan | None) -> None:
        now = time.monotonic()
        if self._on_plan is not None and plan is not None and plan is not self._last_plan and now >= self._plan_due:
            self._last_plan = plan
            self._on_plan(describe(search.problem, plan, search.bound, "cancelled"))
            self._plan_due = now + max(PLAN_SECONDS, 10 * (time.monotonic() - now))
