"""The Python entry points. The solver, with OR-Tools and numba, is loaded on first use."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from lotsmith.defaults import prepare
from lotsmith.limits import Limits
from lotsmith.order import Order, parse_order
from lotsmith.result import Comparison, Outcome, Progress, Result, Sweep
from lotsmith.revision import revise


def warm_up() -> None:
    """Load the solver and its kernels, compiling and caching them if this machine has not yet done so."""
    import lotsmith.solver.run  # noqa: F401


def solve(
    order: Order,
    *,
    start: Outcome | None = None,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_plan: Callable[[Result], None] | None = None,
    limits: Limits | None = None,
) -> Result:
    """Find the best plan for `order`, and prove how good it is.

    `start` is an earlier plan to begin from; whatever in it no longer fits the order is ignored. `stop` is polled,
    possibly from another thread; once it returns true, the solve ends within a second with its best plan and bound.
    `on_progress` hears of phases and bounds, and `on_plan` of better plans, each at most a few times a second and
    possibly from another thread. Raises `InputError` for an order past the `limits`.
    """
    from lotsmith.solver.run import run

    started = time.monotonic()
    return run(prepare(order, limits), started, start, stop, on_progress, on_plan)


def sweep(order: Order, up_to: int) -> Sweep:
    """How many lot-types are worth it: cost, bound and plan for 1 to `up_to` lot-types."""
    # Not `revise`: copying all branches would cost a third of what a quick sweep saves.
    what_if = dict(order.what_if or {}) | {"sweep_up_to": up_to}
    result = solve(parse_order(dict(order) | {"max_lot_types": up_to, "what_if": what_if}))
    assert result.sweep is not None
    return result.sweep


def compare(order: Order, current_lot_types: Sequence[Sequence[int]]) -> Result:
    """The best plan, with `comparison` saying what it gains over today's packs."""
    result = solve(revise(order, {"what_if": {"current_lot_types": [list(each) for each in current_lot_types]}}))
    assert isinstance(result.comparison, Comparison)
    return result


def run_again(
    order: Order, previous: Outcome, changes: Mapping[str, Any] | None = None, *, keep_lot_types: bool = False
) -> Result:
    """Solve `order` with `changes` (see `revise`), starting from the `previous` plan."""
    return solve(revise(order, changes or {}, previous, keep_lot_types=keep_lot_types), start=previous)
