import itertools

import numpy as np
import pytest

import lrmodels
from heuristics.randomness import new_random
from heuristics.routing.conversion import routes_of
from heuristics.routing.cycles import empty_cycles
from heuristics.routing.grasp_plm.construction import construct, new_construction
from heuristics.routing.grasp_plm.learning import LearningModel
from heuristics.routing.network import build_network
from lrmodels import Route
from lrmodels.problems.checker import check
from tests.support.routing import optimum, tiny


def instance(seed, **parameters):
    return lrmodels.generate("plant-cycle", seed=seed, parameters=parameters)


def test_it_finds_most_enumerated_optima_and_nothing_below():
    [method] = [method for method in lrmodels.list_methods() if method.name == "grasp-plm"]
    problems = [tiny(seed, method.features - {lrmodels.Feature.MISSING_LINKS}) for seed in range(100, 120)]
    above = [lrmodels.solve(problem, "grasp-plm").cost - optimum(problem) for problem in problems]
    assert min(above) > -1e-9
    assert sum(excess < 1e-9 for excess in above) >= 18


def test_the_candidate_list_holds_the_cheapest_of_all_insertions_at_every_step():
    problem, sites = instance(0, sites=5, customers=20), [1, 3, 4]
    network, travel = build_network(problem), problem.travel
    plan, state = empty_cycles(network), new_construction(network, np.array(sites), 12)
    random = new_random(0)
    for placed in range(3, 23):
        visits = dict.fromkeys(sites, ()) | dict(routes_of(plan))
        costs = [
            travel[a, b] + travel[b, c] - travel[a, c] + problem.assignment_cost[b - 5, site]
            for site, customers in visits.items()
            for walk in [[site, *(5 + customer for customer in customers), site]]
            for a, c in itertools.pairwise(walk)
            for b in state.nodes[placed:]
        ]
        construct(network, plan, state, random, placed, placed + 1)
        assert state.candidates["cost"].tolist() == sorted(costs)[:12]


@pytest.mark.parametrize("opening_cost", [1, 1000])
def test_no_one_point_move_improves_a_result_even_if_it_opens_or_closes_a_site(opening_cost):
    problem = instance(1, sites=4, customers=9, opening_cost=opening_cost)
    result = lrmodels.solve(problem, "grasp-plm", iterations=1)
    for customer in range(9):
        rest = {site: [] for site in range(4)}
        rest |= {site: [c for c in visits if c != customer] for site, visits in result.solution.routes}
        for site, visits in rest.items():
            for place in range(len(visits) + 1):
                moved = rest | {site: [*visits[:place], customer, *visits[place:]]}
                routes = [Route(*route) for route in moved.items() if route[1]]
                assert check(problem, problem.solution_from(routes)).cost >= result.cost


def test_learning_shifts_both_probability_vectors():
    model, rng = LearningModel(4), np.random.default_rng(0)
    for _ in range(6):
        model.learn(np.array([2]))
    samples = [model.sample(rng).tolist() for _ in range(2000)]
    singles = [sample for sample in samples if len(sample) == 1]
    assert len(singles) / 2000 == pytest.approx(7 / 10, abs=0.04)
    assert singles.count([2]) / len(singles) == pytest.approx(7 / 10, abs=0.04)
    assert all(len(set(sample)) == len(sample) for sample in samples)


def test_it_runs_the_papers_hundred_iterations_unless_told_otherwise():
    problem = instance(0, sites=3, customers=6)
    assert lrmodels.solve(problem, "grasp-plm", time_limit=600).iterations == 100
    assert lrmodels.solve(problem, "grasp-plm", iterations=130).iterations == 130
    assert lrmodels.solve(problem, "grasp-plm", parameters={"rounds": 7}).iterations == 7


def test_capacities_are_refused():
    with pytest.raises(lrmodels.InputError, match=r"cannot model site capacities.*oscillating-tabu"):
        lrmodels.solve(lrmodels.generate("single-route"), "grasp-plm")
