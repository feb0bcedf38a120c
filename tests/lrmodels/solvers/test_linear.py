"""The LP that is changed and solved again."""

import math

import highspy
import numpy as np
import pytest

from lrmodels.methods.budget import Budget
from lrmodels.solvers.linear import LinearProgram, Sparse


def row(*coefficients):
    return Sparse(
        np.array([0, len(coefficients)]), np.arange(len(coefficients)), np.array(coefficients, float)
    )


def covering():
    """min 2e6 x + 3e6 y with x + y ≥ 1.5 and both at most 1."""
    program = LinearProgram(typical_cost=1e6)
    program.add_columns(np.array([2e6, 3e6]), 0, 1)
    program.add_rows(1.5, math.inf, row(1, 1))
    return program


def test_values_and_duals_are_in_the_callers_units():
    program = covering()
    assert program.solve(Budget()) == "optimal"
    values, duals = program.solution()
    assert [*values, *duals, program.objective] == pytest.approx([1, 0.5, 3e6, 3.5e6])
    assert [part.tolist() for part in program.in_basis()] == [[False, True], [False]]


def test_changes_are_seen_by_the_next_solve():
    program = covering()
    program.solve(Budget())
    program.add_columns(np.array([1e6]), 0, 1, row(1))
    program.solve(Budget(), primal=True)
    assert program.objective == pytest.approx(1e6 + 0.5 * 2e6)
    program.delete_columns([0])
    program.change_costs([0], 5e6)
    program.limit_rows([0], 2, math.inf)
    program.solve(Budget())
    assert program.objective == pytest.approx(5e6 + 1e6)
    program.limit_columns([0], 0, 0)
    assert program.solve(Budget()) == "infeasible"
    assert program.ray()[0] > 0
    program.delete_rows([0])
    assert (program.solve(Budget()), program.objective) == ("optimal", 0)


def test_a_spent_budget_stops_it():
    assert covering().solve(Budget(0)) == "stopped"


def test_it_works_before_and_after_a_users_own_highs_with_more_threads():
    def theirs():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 3)
        highs.addVariable(1, 2, 1)
        highs.run()
        return highs.getModelStatus()

    assert covering().solve(Budget()) == "optimal"
    assert theirs() == highspy.HighsModelStatus.kOptimal
    assert covering().solve(Budget()) == "optimal"
