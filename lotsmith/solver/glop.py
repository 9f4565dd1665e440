"""Linear programmes in GLOP, loaded from sparse matrices."""

from dataclasses import dataclass
from typing import Any

from ortools.linear_solver.python import model_builder_helper as builder
from scipy.sparse import csr_matrix

from lotsmith.result import ModelSize
from lotsmith.solver.kernels.jit import Doubles
from lotsmith.solver.search import Search

# GLOP can end abnormally on a feasible LP, and other settings then often succeed.
FALLBACK_SETTINGS = ("", "use_dual_simplex:true use_scaling:false")


@dataclass(frozen=True)
class LinearProgramme:
    """Minimise `costs` times x, with `row_low` <= `matrix` times x <= `row_high` and `low` <= x <= `high`."""

    costs: Doubles
    low: Doubles
    high: Doubles
    matrix: csr_matrix
    row_low: Doubles
    row_high: Doubles


@dataclass(frozen=True)
class LinearSolution:
    value: float
    variables: Doubles
    duals: Doubles


def solve_lp(search: Search, lp: LinearProgramme, settings: str = "") -> LinearSolution | None:
    """The optimum, or None if GLOP finds none. No bound depends on its accuracy."""
    model: Any = builder.ModelBuilderHelper()  # its stubs misdescribe arrays
    statistics = search.statistics
    model.fill_model_from_sparse_data(lp.low, lp.high, lp.costs, lp.row_low, lp.row_high, lp.matrix)
    statistics.last_lp = ModelSize(variables=len(lp.costs), rows=len(lp.row_low))
    statistics.first_lp = statistics.first_lp or statistics.last_lp
    # GLOP can cycle where costs are huge; a solve that ends takes a few iterations per row.
    most_iterations = 50 * (len(lp.costs) + len(lp.row_low))
    for attempt in dict.fromkeys((settings, *FALLBACK_SETTINGS)):
        solver: Any = builder.ModelSolverHelper("glop")
        solver.set_solver_specific_parameters(f"{attempt} max_number_of_iterations:{most_iterations}")
        solver.set_time_limit_in_seconds(max(0.0, search.control.seconds_left) + 0.2)
        with search.control.interruptible(solver.interrupt_solve):
            solver.solve(model)
        search.count(lp_solves=1)
        search.control.check()
        if solver.status() == builder.SolveStatus.OPTIMAL:
            return LinearSolution(solver.objective_value(), solver.variable_values(), solver.dual_values())
    return None
