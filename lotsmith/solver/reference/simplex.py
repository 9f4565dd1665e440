"""GLOP for a linear programme that keeps growing: each solve starts from the basis of the one before."""

import numpy as np
from ortools.math_opt import callback_pb2, model_parameters_pb2, model_pb2, parameters_pb2, result_pb2, solution_pb2
from ortools.math_opt.core.python import solver
from ortools.util.python.solve_interrupter import SolveInterrupter

from lotsmith.result import ModelSize
from lotsmith.solver.glop import LinearProgramme, LinearSolution, solve_lp
from lotsmith.solver.kernels.jit import Ints
from lotsmith.solver.search import Search


class WarmSimplex:
    """Columns start at a lower bound of 0, and rows have a lower bound. Keys identify both from solve to solve."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self._basis: tuple[Ints, Ints] | None = None

    def solve(self, lp: LinearProgramme, column_keys: Ints, row_keys: Ints, *, dual: bool) -> LinearSolution | None:
        """The optimum, by the dual simplex or the primal one; None if GLOP fails, even from scratch."""
        search, statistics = self.search, self.search.statistics
        statistics.last_lp = ModelSize(variables=len(column_keys), rows=len(row_keys))
        statistics.first_lp = statistics.first_lp or statistics.last_lp
        parameters, start = parameters_pb2.SolveParametersProto(), model_parameters_pb2.ModelSolveParametersProto()
        parameters.glop.use_preprocessing, parameters.glop.use_dual_simplex = False, dual
        if self._basis is not None:
            basic, tight = np.isin(column_keys, self._basis[0]), np.isin(row_keys, self._basis[1])
            _set_basis(start.initial_basis, basic, tight, lp.row_low == lp.row_high)
        search.control.check()
        model, interrupter = _model(lp), SolveInterrupter()
        search.control.check()
        with search.control.interruptible(interrupter.interrupt):
            answer = solver.solve(
                model, parameters_pb2.SOLVER_TYPE_GLOP, parameters_pb2.SolverInitializerProto(), parameters, start,
                None, callback_pb2.CallbackRegistrationProto(), None, interrupter.pybind_interrupter,
            )  # fmt: skip
        search.count(lp_solves=1)
        search.control.check()
        if answer.termination.reason != result_pb2.TERMINATION_REASON_OPTIMAL:
            self._basis = None
            return solve_lp(search, lp)
        primal, basis = answer.solutions[0].primal_solution, answer.solutions[0].basis
        self._basis = (
            column_keys[np.array(basis.variable_status.values) == solution_pb2.BASIS_STATUS_BASIC],
            row_keys[np.array(basis.constraint_status.values) != solution_pb2.BASIS_STATUS_BASIC],
        )
        duals = np.array(answer.solutions[0].dual_solution.dual_values.values)
        return LinearSolution(primal.objective_value, np.array(primal.variable_values.values), duals)


def _model(lp: LinearProgramme) -> model_pb2.ModelProto:
    model, matrix = model_pb2.ModelProto(), lp.matrix.sorted_indices().tocoo()
    for part, low, high in ((model.variables, lp.low, lp.high), (model.linear_constraints, lp.row_low, lp.row_high)):
        part.ids.extend(range(len(low)))
        part.lower_bounds.extend(low.tolist())
        part.upper_bounds.extend(high.tolist())
    model.variables.integers.extend([False] * len(lp.costs))
    model.objective.linear_coefficients.ids.extend(range(len(lp.costs)))
    model.objective.linear_coefficients.values.extend(lp.costs.tolist())
    model.linear_constraint_matrix.row_ids.extend(matrix.row.tolist())
    model.linear_constraint_matrix.column_ids.extend(matrix.col.tolist())
    model.linear_constraint_matrix.coefficients.extend(matrix.data.tolist())
    return model


def _set_basis(basis: solution_pb2.BasisProto, basic: np.ndarray, tight: np.ndarray, equations: np.ndarray) -> None:
    """Mark the `basic` columns, and all rows but the `tight` ones, as basic."""
    inside, at_bound = solution_pb2.BASIS_STATUS_BASIC, solution_pb2.BASIS_STATUS_AT_LOWER_BOUND
    tight_status = np.where(equations, solution_pb2.BASIS_STATUS_FIXED_VALUE, at_bound)
    for statuses, values in (
        (basis.variable_status, np.where(basic, inside, at_bound)),
        (basis.constraint_status, np.where(tight, tight_status, inside)),
    ):
        statuses.ids.extend(range(len(values)))
        statuses.values.extend(values.tolist())
