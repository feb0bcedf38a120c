import pytest

import lrmodels
from tests.support.uncapacitated import optimum, plain, strong_lp, tiny


@pytest.mark.parametrize("form", ["strong", "weak"])
def test_both_forms_prove_what_enumeration_finds(form):
    for problem in map(tiny, range(100, 130)):
        result, best = lrmodels.solve(problem, "ulp", parameters={"form": form}), optimum(problem)
        assert (result.status, result.cost) == (
            "infeasible" if best is None else "optimal",
            pytest.approx(best),
        )


def test_the_relaxations_have_their_known_values():
    """In the weak LP each customer pays for a share 1 / n of its site."""
    problem = plain(0, customers=16)
    strong, weak = (lrmodels.bound(problem, "ulp", parameters={"form": form}) for form in ("strong", "weak"))
    assert strong.lower_bound == pytest.approx(strong_lp(problem), abs=1)
    shares = problem.service_cost + problem.opening_cost / 16
    assert weak.lower_bound == pytest.approx(shares.min(axis=1).sum(), abs=1)
    assert weak.lower_bound < strong.lower_bound
