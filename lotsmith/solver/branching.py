"""Branching on regions: how many of a region's lot-types have at most so many pieces of a size, or in total."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lotsmith.solver.kernels.jit import Ints
from lotsmith.solver.kernels.lists import largest
from lotsmith.solver.node import Node, NodeSolver
from lotsmith.solver.regions import Region
from lotsmith.solver.tune import P


@dataclass(frozen=True)
class Split:
    """Divides a region at `limit` weighted pieces; the master puts `share` lot-types into the lower part."""

    region: int
    weights: Ints
    limit: int
    share: float
    score: float


def branch(solver: NodeSolver) -> list[Node]:
    """The children of a priced node: one for each way to deal a region's count out to its two parts."""
    splits = sorted(_fractional_splits(solver), key=lambda split: -split.score)
    trials = splits[: P.sb]
    if len(trials) > 1:
        trials.sort(key=lambda split: -_strength(solver, split))
    for split in (*trials, *splits[P.sb :]):
        parts = solver.regions[split.region].split(split.weights, split.limit)
        if all(part.members is None or len(part.members) for part in parts):
            return _children(solver, split.region, parts)
    return _children(solver, *_halves(solver))


def _fractional_splits(solver: NodeSolver) -> list[Split]:
    relaxation, shares, splits = solver.relaxation, solver.ascent.shares, []
    size_count = solver.search.problem.size_count
    features = np.vstack([np.ones(size_count, np.int64), np.eye(size_count, dtype=np.int64)])
    for position, (region, span) in enumerate(zip(solver.regions, relaxation.spans, strict=True)):
        used = span.start + np.flatnonzero(shares[span] > 0.005)
        if region.settled or len(used) < 2:
            continue
        values = relaxation.lot_types[used] @ features.T
        limits = np.arange(values.min(), values.max())
        lower = np.tensordot(shares[used], values[:, :, None] <= limits, 1) * region.count / shares[used].sum()
        fraction = np.minimum(lower % 1, 1 - lower % 1)
        score = fraction + P.multi * np.minimum(lower, region.count - lower) * (region.count > 1)
        for feature, limit in zip(*np.nonzero(score > 0.02), strict=True):
            splits.append(Split(position, features[feature], int(limits[limit]), lower[feature, limit], score[feature, limit]))
    return splits


def _strength(solver: NodeSolver, split: Split) -> float:
    """Strong branching: the product of what the two nearest children gain in a short run on the working set."""
    relaxation, ascent, count = solver.relaxation, solver.ascent, solver.counts[split.region]
    span, rows = relaxation.spans[split.region], np.arange(len(relaxation.lot_types))
    lower = relaxation.lot_types[span] @ split.weights <= split.limit
    rows[span] = np.concatenate([rows[span][lower], rows[span][~lower]])
    ends, middle = relaxation.ends.tolist(), span.start + int(lower.sum())
    missing = max(solver.cutoff - ascent.value, 0.1 * (solver.cutoff - solver.bound))
    strength, below = 1.0, min(math.floor(split.share), count - 1)
    for share in (below, below + 1):
        counts = [*solver.counts[: split.region], share, count - share, *solver.counts[split.region + 1 :]]
        layout = rows, np.array([*ends[: split.region], middle, *ends[split.region :]]), counts
        goal = ascent.value + missing
        trial = relaxation.ascend(goal + missing / 2, goal, P.sbit, P.sbstep, ascent, layout)
        strength *= min(max(trial.value - ascent.value, 1e-3 * missing), missing)
    return strength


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


def _children(solver: NodeSolver, position: int, parts: tuple[Region, Region]) -> list[Node]:
    node, region, children = solver.node, solver.regions[position], []
    progress = solver.bound - node.bound > 0.02 * (solver.cutoff - node.bound)
    saved = [_saved(part, region.count, float(solver.priced[position].tops[0])) for part in parts]
    for lower in range(region.count + 1):
        counts = lower, region.count - lower
        if all(count < len(sums) for count, sums in zip(counts, saved, strict=True)):
            loss = solver.priced[position].tops.sum() - saved[0][counts[0]] - saved[1][counts[1]]
            pieces = [replace(part, count=count) for part, count in zip(parts, counts, strict=True) if count]
            regions = [*solver.regions[:position], *pieces, *solver.regions[position + 1 :]]
            bound, stalls = max(solver.bound, solver.value + loss), 0 if progress else node.stalls + 1
            children.append(Node(regions, solver.prices, bound, solver.covers, stalls, node.depth + 1))
    return children


def _saved(part: Region, count: int, most: float) -> np.ndarray:
    """The most that 0, 1, ... lot-types of the part save together, for as many as it has up to `count`."""
    if part.members is None:
        return most * np.arange(count + 1 if len(part.seeds) else 1)
    return np.append(0, np.cumsum(part.members.savings[largest(part.members.savings, count)], dtype=float))
