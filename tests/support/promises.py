"""The first two promises of docs/methods.md, as one assertion."""

import lrmodels


def assert_checked_and_honest(problem, result, optimum):
    assert not result.violations
    if optimum is None:
        assert result.status in ("infeasible", "unknown")
        assert result.solution is None
        return
    slack = 1e-6 * max(1, abs(optimum))
    assert result.status != "infeasible"
    assert result.lower_bound is None or result.lower_bound <= optimum + slack
    if result.solution is not None:
        verdict = lrmodels.verify(problem, result.solution, time_limit=0)
        assert (verdict.violations, verdict.cost) == ((), result.cost)
        assert result.cost >= optimum - slack
    if result.status == "optimal":
        assert result.cost <= optimum + slack
