"""The solver's state for an order, for tests of its parts."""

import math

import lotsmith
from lotsmith.result import Statistics
from lotsmith.solver.control import Control
from lotsmith.solver.problem import Problem
from lotsmith.solver.search import Search


def new_search(order, threads=1):
    control = Control(math.inf, threads=threads)
    return Search(Problem.of(lotsmith.prepare(lotsmith.Order.model_validate(order)), control), control, Statistics())
