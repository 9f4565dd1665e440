"""Exact pricing: all lot-types of a region that save more than a threshold, found without listing the region."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lotsmith.solver.kernels import pricing as kernels
from lotsmith.solver.kernels.jit import Doubles, Ints, Singles
from lotsmith.solver.kernels.lists import largest
from lotsmith.solver.problem import Prices
from lotsmith.solver.regions import Listing, Region
from lotsmith.solver.search import Search

PARTS = 16
SPLIT_NODES = 1000
SERIAL_VECTORS = 2e6
SCAN_CHUNK = 50_000
MOST_REFINED = 4096


class TooMuchWork(Exception):
    """Pricing would take more work than it was allowed."""


@dataclass(frozen=True)
class Priced:
    """No lot-type of the region outside `found` saves more than `ceiling`.

    `tops` bounds the region's largest savings from above, in falling order; `leaders` are their positions in `found`.
    """

    found: Listing
    ceiling: float
    tops: Doubles
    leaders: Ints


def price(
    search: Search, region: Region, prices: Prices, threshold: float, room: int, most_vectors: float = math.inf
) -> Priced:
    """Price a region. About `room` lot-types are returned at most; `most_vectors` limits the work of a search."""
    if region.members is None:
        found, ceiling = _search(search, region, prices, threshold, room, most_vectors)
    else:
        found, ceiling = rescan(search, region.members, prices, threshold), -math.inf
    leaders, tops = _refine(search, found, prices, region.count)
    tops = np.maximum(np.append(tops, [-math.inf] * (region.count - len(tops))), ceiling)
    return Priced(found, ceiling, tops, leaders)


def rescan(search: Search, listing: Listing, prices: Prices, threshold: float) -> Listing:
    """The listing with its savings estimated at new prices, sharply where they are above `threshold`."""
    problem, control, (low, high) = search.problem, search.control, listing.extent
    if len(listing) <= 16:
        return replace(listing, savings=_rounded_up(problem.savings(listing.pool[listing.rows], prices, control)))
    lanes = kernels.lay_out(
        problem.table, problem.multiplicities, prices.branches, prices.supply, low, high, control.halt
    )
    order = listing.order[(high > low)[listing.order]]
    chunks = [listing.rows[start : start + SCAN_CHUNK] for start in range(0, len(listing), SCAN_CHUNK)]
    scans = control.map(lambda rows: kernels.scan(*lanes, listing.pool, rows, order, threshold, control.halt), chunks)
    control.check()
    search.count(pricing_nodes=sum(nodes for _, nodes in scans))
    scanned = replace(listing, savings=np.concatenate([savings for savings, _ in scans]))
    scanned.__dict__["extent"] = listing.extent
    return scanned


def _search(
    search: Search, region: Region, prices: Prices, threshold: float, room: int, most_vectors: float
) -> tuple[Listing, float]:
    problem, control, low, high = search.problem, search.control, region.low, region.high
    layout = kernels.lay_out(
        problem.table, problem.multiplicities, prices.branches, prices.supply, low, high, control.halt
    )
    lanes, unit = layout[:5], layout[5]
    control.check()
    order = np.argsort(np.where(high > low, kernels.probe(*lanes, low, high), math.inf), kind="stable")
    open_sizes = order[: max(1, int((high > low).sum()))]
    # A region of one lot-type is always listed, so that a region without a list can always be split.
    level = math.floor(min(max(threshold / unit, -1), 2.0**62)) if (high > low).any() else -1
    vectors = len(lanes[3]) + 8

    def run(part: int, parts: int, depth: int, work: float) -> tuple[np.ndarray, Ints, int, int]:
        most_nodes = int(min(work / vectors, 2**62))
        answer = kernels.search(
            *lanes, low, high, region.next_total, open_sizes, level, max(64, 2 * room // parts if parts > 1 else room),
            depth, part, parts, most_nodes, control.halt,
        )  # fmt: skip
        control.check()
        search.count(pricing_nodes=answer[3])
        if answer[3] > most_nodes:
            raise TooMuchWork
        return answer[0].copy(), answer[1].copy(), answer[2], answer[3]

    try:
        pool, estimates, level, _ = run(0, 1, -1, min(SERIAL_VECTORS, most_vectors))
    except TooMuchWork:
        widths = np.cumsum(np.log(high - low + 1.0)[open_sizes])
        depth = min(int(np.searchsorted(widths, math.log(SPLIT_NODES))), len(open_sizes) - 1)
        # Parts differ in size, so each may take twice its share of the work.
        parts = control.map(lambda part: run(part, PARTS, depth, 2 * most_vectors / PARTS), range(PARTS))
        pool, estimates = (np.concatenate([part[field] for part in parts]) for field in (0, 1))
        level, prefixes = max(part[2] for part in parts), np.zeros(len(pool), np.int64)
        for size in open_sizes[: depth + 1]:
            prefixes = prefixes * (high[size] - low[size] + 1) + pool[:, size]
        ranks = np.argsort(prefixes, kind="stable")
        pool, estimates = pool[ranks], estimates[ranks]
    found = Listing(pool, order, np.arange(len(pool), dtype=np.int32), _rounded_up(estimates * unit))
    return found, level * unit if level >= 0 else -math.inf


def _refine(search: Search, found: Listing, prices: Prices, count: int) -> tuple[Ints, Doubles]:
    """Replace the largest estimates by exact savings, until `count` exact ones lead or there are too many ties."""
    batch = count + 2
    while True:
        positions = largest(found.savings, batch + 1)
        rest = float(found.savings[positions[batch]]) if len(positions) > batch else -math.inf
        positions = positions[:batch]
        exact = search.problem.savings(found.pool[found.rows[positions]], prices, search.control)
        ranks = np.argsort(-exact, kind="stable")[:count]
        if not len(ranks) or exact[ranks[-1]] >= rest or batch >= MOST_REFINED:
            found.savings[positions] = _rounded_up(exact)
            return positions[ranks], np.maximum(exact[ranks], rest)
        batch *= 4


def _rounded_up(savings: np.ndarray) -> Singles:
    return (savings * (1 + 2e-7)).astype(np.float32)
