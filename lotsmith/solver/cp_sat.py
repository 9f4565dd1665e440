"""Integer programmes in CP-SAT, built straight into its model message."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python import cp_model_helper as sat

from lotsmith.solver.kernels.jit import Ints
from lotsmith.solver.search import Search

UNBOUNDED = 2**62


@dataclass(frozen=True)
class IntegerSolution:
    """`values` is the best solution found, if any; `proven` says that it is optimal, or that there is none."""

    values: Ints | None
    proven: bool


class IntegerProgramme:
    """Variables are numbered in the order they are added. As a literal, -v - 1 is the negation of Boolean v."""

    def __init__(self) -> None:
        self.proto, self.size = sat.CpModelProto(), 0

    def integers(self, count: int, low: int, high: int) -> list[int]:
        for _ in range(count):
            self.proto.variables.add().domain.extend([low, high])
        self.size += count
        return list(range(self.size - count, self.size))

    def booleans(self, count: int) -> list[int]:
        return self.integers(count, 0, 1)

    def linear(
        self, variables: Sequence[int], factors: Sequence[int], low: int, high: int, only_if: int | None = None
    ) -> None:
        constraint = self.proto.constraints.add()
        if only_if is not None:
            constraint.enforcement_literal.append(only_if)
        constraint.linear.vars.extend(variables)
        constraint.linear.coeffs.extend(factors)
        constraint.linear.domain.extend([low, high])

    def exactly_one(self, literals: Sequence[int]) -> None:
        self.proto.constraints.add().exactly_one.literals.extend(literals)

    def at_most_one(self, literals: Sequence[int]) -> None:
        self.proto.constraints.add().at_most_one.literals.extend(literals)

    def product(self, result: int, left: int, right: int) -> None:
        product = self.proto.constraints.add().int_prod
        for expression, variable in (
            (product.target, result),
            (product.exprs.add(), left),
            (product.exprs.add(), right),
        ):
            expression.vars.append(variable)
            expression.coeffs.append(1)

    def minimise(self, variables: Sequence[int], factors: Sequence[int], at_most: int | None = None) -> None:
        self.proto.objective.vars.extend(variables)
        self.proto.objective.coeffs.extend(factors)
        if at_most is not None:
            self.proto.objective.domain.extend([-UNBOUNDED, at_most])

    def solve(self, search: Search, effort: float | None = None, *, presolve: bool = True) -> IntegerSolution:
        """Solve on one worker. `effort` limits CP-SAT's deterministic time, so that the outcome repeats."""
        parameters = sat.SatParameters()
        parameters.num_workers, parameters.linearization_level, parameters.catch_sigint_signal = 1, 2, False
        parameters.absolute_gap_limit = 0
        if effort is not None:
            parameters.max_deterministic_time = effort
        if not presolve:
            parameters.cp_model_presolve, parameters.cp_model_probing_level, parameters.symmetry_level = False, 0, 0
        solver = sat.SolveWrapper()
        solver.set_parameters(parameters)
        with search.control.interruptible(solver.stop_search):
            response = solver.solve(self.proto)
        search.count(cp_sat_solves=1)
        search.control.check()
        status = sat.CpSolverStatus
        found = response.status in (status.OPTIMAL, status.FEASIBLE)
        values = np.array(list(response.solution), np.int64) if found else None
        return IntegerSolution(values, response.status in (status.OPTIMAL, status.INFEASIBLE))
