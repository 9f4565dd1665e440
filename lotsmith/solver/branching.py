"""Branching on regions: how many of a region's lot-types have at most so many pieces of a size, or in total."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from lotsmith.solver.kernels.jit import Ints
from lotsmith.solver.kernels.lists import largest
from lotsmith.solver.kernels.splits import fractional_splits, weigh
from lotsmith.solver.node import Node, NodeSolver, Sibling
from lotsmith.solver.problem import Prices
from lotsmith.solver.regions import Region

LEAST_RISE = 0.003
TRIALS = 5
TRIAL_ITERATIONS = 80

# Region, weights, limit, the lower part's count in the nearer child, and prices for the two nearest children.
Split = tuple[int, Ints, int, int, list[Prices]]


def branch(solver: NodeSolver, by_total: bool) -> list[Node]:
    """The children of a priced node: one for each way to deal a region's count out to its two parts."""
    for position, weights, limit, share, starts in chain(_by_total(solver) if by_total else (), _ranked_splits(solver)):
        parts = solver.regions[position].split(weights, limit)
        if all(part.members is None or len(part.members) for part in parts):
            return _children(solver, position, parts, share, starts, by_total)
    return _children(solver, *_halves(solver), 0, [solver.prices] * 2, by_total)


def _by_total(solver: NodeSolver) -> Iterator[Split]:
    """Halve the widest range of lot totals: where y is no guide, the window is what stands in the way."""
    present = [region.present_totals for region in solver.regions]
    position = int(np.argmax([len(totals) for totals in present]))
    if len(totals := present[position]) > 1:
        ones, share = np.ones_like(solver.regions[position].low), (solver.counts[position] - 1) // 2
        yield position, ones, int(totals[(len(totals) - 1) // 2]), share, [solver.prices] * 2


def _ranked_splits(solver: NodeSolver) -> Iterator[Split]:
    """The splits on a size or the total that cut through y most, by the product of what their nearest children gain."""
    relaxation, ascent, size_count = solver.relaxation, solver.ascent, solver.search.problem.size_count
    features = np.vstack([np.ones(size_count, np.int64), np.eye(size_count, dtype=np.int64)])
    values = weigh(relaxation.lot_types, features)
    splits, fractions = fractional_splits(values, ascent.shares, relaxation.ends, np.array(solver.counts))
    ranks = np.argsort(-fractions, kind="stable")
    splits = splits[ranks[fractions[ranks] > 0.02][:TRIALS]]
    missing = max(solver.cutoff - ascent.value, 0.1 * (solver.cutoff - solver.bound))
    reached, starts = relaxation.try_splits(ascent, values, splits, missing, TRIAL_ITERATIONS)
    gains = np.clip(reached - ascent.value, 0.05 * missing, missing)
    for trial in np.argsort(-gains.prod(axis=1), kind="stable").tolist():
        position, feature, limit, share = splits[trial].tolist()
        yield position, features[feature], limit, share, starts(trial)


def _halves(solver: NodeSolver) -> tuple[int, tuple[Region, Region]]:
    """A split for when y gives no hint: of the largest region, next to its best lot-type."""
    sizes = [math.inf if region.members is None else len(region.members) - region.count for region in solver.regions]
    position = int(np.argmax(sizes))
    region = solver.regions[position]
    low, high = (region.low, region.high) if region.members is None else region.members.extent
    pair = region.best(region.count + 1)[-2:]
    differing = pair[0] != pair[-1]
    size = int(np.argmax(differing if differing.any() else high - low))
    limit = min(int(pair[:, size].min()), high[size] - 1)
    return position, region.split((np.arange(len(low)) == size).astype(np.int64), limit)


def _children(
    solver: NodeSolver,
    position: int,
    parts: tuple[Region, Region],
    share: int,
    starts: Sequence[Prices],
    by_total: bool,
) -> list[Node]:
    """The two children that give the lower part `share` and one more lot-types, each with the farther ones behind it.

    The bound is convex in that count, so the prices of a child usually settle those behind it too.
    """
    node, region, tops = solver.node, solver.regions[position], solver.priced[position].tops
    risen = not node.depth or solver.bound - node.bound > LEAST_RISE * (solver.cutoff - node.bound)
    stalls = 0 if risen else node.stalls + 1
    alike = replace(node, covers=solver.covers, target=solver.target, reach=None, stalls=stalls, depth=node.depth + 1)
    saved, children = [_saved(part, region.count, float(tops[0])) for part in parts], []
    for side, lowers in enumerate((range(share + 1), range(region.count, share, -1))):
        child = None
        for lower in lowers:
            counts = lower, region.count - lower
            if any(count >= len(sums) for count, sums in zip(counts, saved, strict=True)):
                continue
            pieces = [replace(part, count=count) for part, count in zip(parts, counts, strict=True) if count]
            regions = [*solver.regions[:position], *pieces, *solver.regions[position + 1 :]]
            bound = max(solver.bound, solver.value + tops.sum() - saved[0][counts[0]] - saved[1][counts[1]])
            sibling = child and Sibling(child, gives=position + side, takes=position + 1 - side)
            bound = min(bound, child.bound) if child else bound
            if bound < solver.cutoff:
                child = replace(
                    alike, regions=regions, prices=starts[side], bound=bound, sibling=sibling, by_total=by_total
                )
        children += [child] if child else []
    return children


def _saved(part: Region, count: int, most: float) -> np.ndarray:
    """The most that 0, 1, ... lot-types of the part save together, for as many as it has up to `count`."""
    if part.members is None:
        return most * np.arange(count + 1 if len(part.seeds) else 1)
    return np.append(0, np.cumsum(part.members.savings[largest(part.members.savings, count)], dtype=float))
