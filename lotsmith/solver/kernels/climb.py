"""Local search for lot-types with a large saving. A heuristic, in single precision: no bound rests on it."""

from typing import Any

import numpy as np

from lotsmith.solver.kernels.costs import sum_sizes
from lotsmith.solver.kernels.jit import Flag, Ints, LotTypes, RoughTable, Singles, halted, helper, kernel

PAIRED = 3


@helper
def _saving_after(table: RoughTable, gains: Any, live: Any, paid: Any, pieces: Any, move: Any, best: Singles) -> float:
    """The saving with one more piece of size `move[0]` and one fewer of `move[1]`; -1 stands for no size."""
    up, down = move
    more, fewer = max(up, 0), max(down, 0)
    for b in range(len(best)):
        best[b] = 0
    for m in range(len(paid)):
        begin, end = live[m, 0], live[m, 1]
        gain, out, shift = gains[m, begin:end], best[begin:end], np.float32(paid[m] * ((up >= 0) - (down >= 0)))
        if up >= 0 and down >= 0:
            old, new = table[up, pieces[up], m, begin:end], table[up, pieces[up] + 1, m, begin:end]
            was, now = table[down, pieces[down], m, begin:end], table[down, pieces[down] - 1, m, begin:end]
            for b in range(len(out)):
                out[b] = max(out[b], gain[b] + (old[b] - new[b]) + (was[b] - now[b]))
        else:
            s = more + fewer
            old, new = table[s, pieces[s], m, begin:end], table[s, pieces[s] + (up >= 0) - (down >= 0), m, begin:end]
            for b in range(len(out)):
                out[b] = max(out[b], gain[b] + shift + (old[b] - new[b]))
    saving = np.float32(0)
    for b in range(len(best)):
        saving += best[b]
    return float(saving)


@helper
def _gains(table: RoughTable, prices: Singles, paid: Any, reach: Any, pieces: Any, gains: Any, live: Any) -> int:
    """Fill `gains` (multiplicities, branches), and `live`: the branches that one move might make gain, as a range."""
    total = 0
    for m in range(len(paid)):
        gain = gains[m]
        total = sum_sizes(table, pieces, m, gain)
        shift = np.float32(paid[m] * total)
        for b in range(len(gain)):
            gain[b] = prices[b] + shift - gain[b]
        begin, end = 0, len(gain)
        while end and gain[end - 1] < -reach[m]:
            end -= 1
        while begin < end and gain[begin] < -reach[m]:
            begin += 1
        live[m, 0], live[m, 1] = begin - begin % 32, min(len(gain), end + -end % 32)
    return total


@helper
def _pick_leaders(single: Any, leaders: Any) -> None:
    """The sizes that do best with one piece more (row 0) and one fewer (row 1); only these are tried in pairs."""
    for side in range(2):
        for place in range(PAIRED):
            leaders[side, place] = np.argmax(single[side])
            single[side, leaders[side, place]] = -2


@kernel
def climb(
    table: RoughTable,
    multiplicities: Ints,
    piece_cost: float,
    starts: LotTypes,
    branch_prices: Singles,
    supply_price: float,
    low: Ints,
    high: Ints,
    next_total: Ints,
    threshold: float,
    most_steps: int,
    halt: Flag,
) -> tuple[LotTypes, Singles]:
    """Climb from each start by adding, removing or moving one piece; return what was met that saves over `threshold`.

    `piece_cost` is the most that one piece changes a cost by. The list may hold repeats.
    """
    sizes, room = len(low), 64 * len(starts)
    found, savings, count = np.empty((room, sizes), np.int16), np.empty(room, np.float32), 0
    gains, best = np.empty(table.shape[2:], np.float32), np.empty(len(branch_prices), np.float32)
    live, single = np.empty((len(multiplicities), 2), np.int64), np.empty((2, sizes))
    paid, reach = np.empty(len(multiplicities)), np.empty(len(multiplicities))
    for m, lots in enumerate(multiplicities):
        paid[m], reach[m] = supply_price * lots, (piece_cost + abs(supply_price)) * lots
    leaders = np.empty((2, PAIRED), np.int64)
    for start in range(len(starts)):
        pieces = starts[start].copy()
        for _ in range(most_steps):
            total = _gains(table, branch_prices, paid, reach, pieces, gains, live)
            top, best_move = _saving_after(table, gains, live, paid, pieces, (-1, -1), best) * (1 + 1e-5), (-1, -1)
            for trial in range(2 * sizes + PAIRED * PAIRED):
                if halted(halt):
                    return found[:0], savings[:0]
                if trial == 2 * sizes:
                    _pick_leaders(single, leaders)
                if trial < 2 * sizes:
                    up, down = (trial, -1) if trial < sizes else (-1, trial - sizes)
                    single[trial // sizes, trial % sizes] = -1
                else:
                    pair = trial - 2 * sizes
                    up, down = leaders[0, pair // PAIRED], leaders[1, pair % PAIRED]
                if up == down or (up >= 0 and pieces[up] >= high[up]) or (down >= 0 and pieces[down] <= low[down]):
                    continue
                saving = _saving_after(table, gains, live, paid, pieces, (up, down), best)
                if trial < 2 * sizes:
                    single[trial // sizes, trial % sizes] = saving
                changed = total + (up >= 0) - (down >= 0)
                if next_total[changed] != changed:
                    continue
                if saving > top:
                    top, best_move = saving, (up, down)
                if saving > threshold:
                    place = count if count < room else np.argmin(savings)
                    count = min(count + 1, room)
                    savings[place] = saving
                    for s in range(sizes):
                        found[place, s] = pieces[s] + (s == up) - (s == down)
            if max(best_move) < 0:
                break
            for s in range(sizes):
                pieces[s] += (s == best_move[0]) - (s == best_move[1])
    return found[:count], savings[:count]
