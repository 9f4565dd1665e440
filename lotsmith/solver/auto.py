"""The default method: start plan, master, restricted ILP with cover cuts, exact pricing, and branching."""

from functools import partial

import numpy as np

from lotsmith.solver.floor import Floor
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.regions import free_counts
from lotsmith.solver.root import Root
from lotsmith.solver.search import Search
from lotsmith.solver.tree import Tree


def solve_auto(search: Search, floor: Floor, pool: LotTypes) -> None:
    """Close the gap of a search that has a plan; `pool` holds good lot-types to begin with."""
    if search.closed:
        return
    problem, root = search.problem, Root(search, floor, pool)
    tree = Tree(search, root.scaling, root.rounding.polish_best)
    used = len(search.chosen)
    bounds = {
        count: floor.cost + problem.per_lot_type * (count + len(problem.required)) for count in free_counts(problem)
    }

    def prove(elsewhere: float, here: float) -> None:
        search.prove(min(elsewhere, here))

    for count in sorted(bounds, key=lambda count: abs(count - used)):
        bound = bounds.pop(count)
        elsewhere = min([tree.bound, *bounds.values()])
        if bound < search.cutoff:
            tree.merge(root.solve(count, bound, partial(prove, elsewhere)))
    if not np.isinf(tree.bound):
        search.enter("branching")
    tree.run()
