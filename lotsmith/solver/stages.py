"""Stages: where too many lot-types could be in a better plan, first prove a lower target with a shorter list.

A list of all lot-types that save at least the k-th largest saving less some reach holds every plan that costs less than
the bound plus that reach. The stage's tree settles those plans. The rest wait in one node, whose bound is the target,
and which starts the next stage with a longer reach.
"""

import math

from lotsmith.solver.pricing import Priced

FIRST_REACH = 0.35
GROWTH = 6
MOST_PIECES = 24_000_000
MOST_LISTED = 2_000_000


def list_room(size_count: int) -> int:
    return min(MOST_LISTED, MOST_PIECES // size_count)


def first_reach(last_saving: float, gap: float) -> float:
    """Pricing gets harder with the share of the saving that it reaches down. A stage must not be almost the whole."""
    reach = FIRST_REACH * last_saving
    return math.inf if gap <= 1.5 * reach or reach <= 0 else reach


def next_reach(priced: Priced, reach: float, gap: float, room: int) -> float | None:
    """The reach that should give a list GROWTH times as long; None if memory allows no list much longer than this."""
    savings = priced.found.savings
    growth = min(GROWTH, 0.4 * room / max(1, len(savings)))
    if growth < 2:
        return None
    inner = int((savings > priced.ceiling + 0.2 * reach).sum())
    rate = math.log((len(savings) + 2) / (inner + 1)) / (0.2 * reach)
    more = min(math.log(growth) / rate, reach)
    return math.inf if gap <= reach + 1.3 * more else reach + more
