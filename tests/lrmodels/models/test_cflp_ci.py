import pytest

import lrmodels
from tests.support.capacitated import solved_cases


def test_the_strengthened_model_equals_enumeration():
    for problem, best in solved_cases()[:30]:
        assert lrmodels.solve(problem, "cflp-ci", parameters={"strengthened": True}).cost == (
            best and pytest.approx(best)
        )
