"""The heuristics of Maia et al. (2022), against plain restatements of the paper's steps.

Most tests run the kernels' Python source, which spares compiling entry points that no search uses.
"""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import lrmodels
from heuristics.capacitated.published import driving, multistart_greedy, shipments
from heuristics.capacitated.published.grasp_vnd import construction, descent
from heuristics.capacitated.published.mr_ms_ils import ils, local_search, mining, perturbations, reduction
from heuristics.capacitated.published.mr_ms_ils.parameters import Parameters
from heuristics.capacitated.published.network import build_network
from heuristics.capacitated.published.pcea import evolution, operators
from heuristics.capacitated.published.pcea.search import improve
from heuristics.randomness import new_random
from lrmodels import CapacitatedLocation
from lrmodels.methods.budget import Budget
from tests.support.capacitated import optimum, tiny

METHODS = ["mr-ms-ils", "grasp-vnd", "pcea", "multistart-greedy"]
FEATURES = next(method.features for method in lrmodels.list_methods() if method.name == "pcea")

pytestmark = pytest.mark.filterwarnings(
    "ignore:overflow encountered in scalar"
)  # the generator's, on purpose


def like_wlp(seed, sites=12):
    """No two costs are equal."""
    problem = lrmodels.generate("wlp", seed=seed, parameters={"sites": sites, "incompatible": 0.1})
    rng = np.random.default_rng(seed)
    costs = {"unit_cost": problem.unit_cost, "opening_cost": problem.opening_cost}
    problem = replace(problem, **{name: cost + rng.random(cost.shape) for name, cost in costs.items()})
    return problem, build_network(problem, Budget())


def table(network, plan):
    sent = np.zeros(network.cost.shape, dtype=int)
    customers, sites, quantities = shipments.flows_of(plan).T
    sent[customers, sites] = quantities
    return sent


def cost(problem, sent):
    """Infinite if a rule is broken."""
    first, second = problem.incompatible.T
    is_met = (sent.sum(axis=1) == problem.demand).all() and (sent.sum(axis=0) <= problem.capacity).all()
    if not is_met or (sent[first] * sent[second]).any():
        return math.inf
    return (sent * problem.unit_cost).sum() + problem.opening_cost[sent.any(axis=0)].sum()


def initial(network, seed):
    plan, (n, m) = shipments.no_shipments(network), network.cost.shape
    ils.build_initial(
        network, plan, np.arange(n), np.random.default_rng(seed).permutation(m), new_random(seed)
    )
    return plan


def neighbours(problem, sent):
    """N₁ and N₂, each as (its two sites, the flows after the move)."""
    room, flows = problem.capacity - sent.sum(axis=0), np.argwhere(sent).tolist()
    for (customer, site), target in itertools.product(flows, range(problem.n_sites)):
        if target != site:
            partners = [other for other in np.flatnonzero(sent[:, target]) if other != customer]
            shifts = [[(customer, min(sent[customer, site], int(room[target])))]]
            shifts += [
                [(customer, sent[customer, site]), (other, -sent[other, target])] for other in partners
            ]
            for shift in shifts:
                moved = sent.copy()
                for who, quantity in shift:
                    moved[who, [site, target]] += -quantity, quantity
                yield {site, target}, moved


def test_a_step_applies_the_moves_that_are_independent_of_all_better_ones():
    problem, network = like_wlp(0)
    plan, moves, has_moved = initial(network, 0), local_search.new_moves(problem.n_sites), True
    while has_moved:
        before = cost(problem, sent := table(network, plan))
        rated = [(cost(problem, moved), sites, moved) for sites, moved in neighbours(problem, sent)]
        queue = sorted((move for move in rated if move[0] < before - 1e-6), key=lambda m: m[0])
        expected, touched = sent.copy(), set()
        for _, sites, moved in queue:
            expected += 0 if sites & touched else moved - sent
            touched |= sites
        has_moved = local_search.improve(network, plan, moves)
        assert has_moved == bool(queue)
        assert (table(network, plan) == expected).all()


@pytest.mark.parametrize(("kind", "closes", "opens"), [(1, 1, 0), (2, 0, 1), (3, 1, 1), (4, 1, 2), (5, 2, 1)])
def test_a_perturbation_does_what_its_name_says_and_is_not_reversed(kind, closes, opens):
    applied = 0
    for seed in range(12):
        problem, network = like_wlp(seed)
        network.opening[:] *= 0.1 if kind == 1 else 1  # so that some sites have one customer
        plan, moves = initial(network, seed), local_search.new_moves(problem.n_sites)
        while local_search.improve(network, plan, moves):
            pass
        was_open, sent = plan.is_open.copy(), table(network, plan)
        savings = [
            problem.opening_cost[[*old]].sum() - problem.opening_cost[[*new]].sum()
            for old in itertools.combinations(np.flatnonzero(was_open), closes)
            for new in itertools.combinations(np.flatnonzero(~was_open), opens)
            if problem.capacity[[*new]].sum() >= sent[:, old].sum()
            and not sent[:, old].any(axis=1)[problem.incompatible].all(axis=1).any()
        ]
        sites = perturbations.new_candidates(network)
        applies = perturbations.perturb(network, plan, sites, moves.is_fixed, kind, new_random(seed))
        assert kind < 4 or applies == bool(savings)
        if not applies or plan.unmet.any():
            continue
        applied += 1
        assert ((was_open > plan.is_open).sum(), (was_open < plan.is_open).sum()) == (closes, opens)
        assert (moves.is_fixed == (was_open != plan.is_open)).all()
        assert kind < 4 or problem.opening_cost @ (1.0 * was_open - plan.is_open) == pytest.approx(
            max(savings)
        )
        moves.is_active[:] = True
        while local_search.improve(network, plan, moves):
            assert (was_open != plan.is_open)[moves.is_fixed].all()
        assert cost(problem, table(network, plan)) < math.inf
    assert applied


def test_mining_finds_the_largest_maximal_frequent_itemsets():
    rng, links = np.random.default_rng(0), [(customer, customer % 3) for customer in range(8)]
    for least in (2, 3, 4):
        solutions = [
            {link: int(rng.integers(1, 9)) for link in links if rng.random() < 0.7} for _ in range(5)
        ]
        subsets = (set(some) for size in range(1, 9) for some in itertools.combinations(links, size))
        frequent = [some for some in subsets if sum(some <= set(flows) for flows in solutions) >= least]
        maximal = [some for some in frequent if not any(some < other for other in frequent)]
        expected = [{(*link, min(s.get(link, 9) for s in solutions)) for link in some} for some in maximal]
        rows = [np.array([(*link, quantity) for link, quantity in flows.items()]) for flows in solutions]
        found = [set(map(tuple, pattern.tolist())) for pattern in mining.largest_patterns(rows, least, 99)]
        assert sorted(map(sorted, found)) == sorted(map(sorted, expected))
        two = mining.largest_patterns(rows, least, 2)
        assert list(map(len, two)) == sorted(map(len, maximal), reverse=True)[:2]


def test_the_elite_is_mined_when_it_is_idle_or_at_half_time_and_then_only_after_a_change():
    _, network = like_wlp(0)
    elite, plan = mining.Elite(2), initial(network, 0)
    for value in (5, 5, math.inf, 7, 6, 9):
        elite.update(plan, value)
    assert sorted(elite.flows) == [5, 6]
    assert not elite.is_stable(0.1, 6, 0.5)  # idle for 1 of 12 iterations
    assert elite.is_stable(0.05, 6, 0.5)
    assert elite.is_stable(0.5, 6, 0.51)
    elite.mine(1, 1.0)
    assert not elite.is_stable(0, 6, 0.9)
    elite.update(plan, 4)
    elite.update(plan, 8)
    assert (elite.is_stable(0.5, 8, 0.9), elite.is_stable(0.1, 8, 0.9)) == (False, True)


def test_a_reduced_solution_expands_to_a_feasible_one_at_the_cost_of_both_parts():
    for seed in range(5):
        problem, network = like_wlp(seed, sites=20)
        pattern = shipments.flows_of(initial(network, seed))[::4]
        rest = reduction.reduced(network, pattern)
        plan, (customers, sites, quantities) = initial(rest, seed + 1), pattern.T
        paid = problem.opening_cost[np.unique(sites)].sum() + problem.unit_cost[customers, sites] @ quantities
        whole = table(network, reduction.expanded(network, plan, pattern))
        assert (whole[customers, sites] >= quantities).all()
        assert cost(problem, whole) == pytest.approx(paid + shipments.total_cost(rest, plan))
        assert cost(problem, whole) < math.inf


def test_table_1_fills_in_what_is_left_out():
    assert Parameters().for_sites(150) == Parameters(0.07, 10, 0.4, 0.01, "random", 5, 100)
    assert Parameters(elite=0).for_sites(151) == Parameters(0.03, 6, 0.9, 0.01, "greedy", 0, 200)
    problem, _ = like_wlp(0)
    runs = (lrmodels.solve(problem, "mr-ms-ils", iterations=30, parameters=p) for p in ({}, {"elite": 0}))
    assert [run.statistics["minings"] > 0 for run in runs] == [True, False]


@pytest.mark.parametrize("tolerance", [0, 3])
def test_each_greedy_step_takes_a_pair_within_the_tolerance_of_the_best(tolerance):
    problem, network = like_wlp(1, sites=20)
    ratings = multistart_greedy.new_ratings(network, multistart_greedy.Parameters(tolerance=tolerance))
    plan, random, excess = shipments.no_shipments(network), new_random(0), []
    while plan.unmet.any():
        sent = table(network, plan)
        unmet, room = problem.demand - sent.sum(axis=1), problem.capacity - sent.sum(axis=0)
        share = 0.25 * unmet[:, None] * problem.opening_cost / problem.capacity
        rating = problem.unit_cost + share * ~sent.any(axis=0)
        rating[(network.rivals @ sent > 0) | (unmet[:, None] * room == 0)] = math.inf
        multistart_greedy.construct(network, plan, ratings, random, 1)
        ((customer, site),) = np.argwhere(table(network, plan) != sent)
        assert table(network, plan)[customer, site] == min(unmet[customer], room[site])
        excess.append(rating[customer, site] - rating.min())
    assert tolerance / 2 <= max(excess) <= tolerance


def test_the_crossovers_give_the_textbook_offspring():
    child, taken = np.zeros(5, dtype=int), np.zeros(9, dtype=bool)
    operators.alternating_crossover([1, 0, 3, 2, 4], [3, 1, 4, 0, 2], child, taken)
    assert child.tolist() == [1, 3, 0, 4, 2]  # the paper's example
    child = np.zeros(9, dtype=int)
    operators.order_crossover(np.arange(9), [8, 2, 6, 7, 1, 5, 4, 0, 3], 3, 6, child, taken)
    assert child.tolist() == [2, 7, 1, 3, 4, 5, 6, 0, 8]  # behind the cut: 0 (3) 8 2 (6) 7 1 (5) (4)


def test_evolution_keeps_permutations_and_its_best_through_restarts():
    problem, network = like_wlp(2)
    population, random, records, restarts = (
        evolution.new_population(network, 6, 0.6, 20),
        new_random(0),
        [],
        0,
    )
    for _ in range(500):
        evolution.evolve(network, population, random, 1, 1)
        records.append(population.fitness.min())
        restarts += np.isinf(population.fitness).sum() == 5
    assert restarts > 2
    assert records == sorted(records, reverse=True)
    assert cost(problem, table(network, population.best)) == pytest.approx(records[-1])
    for genes in (population.customers, population.sites):
        assert (np.sort(genes) == np.arange(genes.shape[1])).all()


def test_the_last_step_of_pcea_moves_a_site_to_the_best_one_that_may_take_it():
    """Site 1 is too small, and site 2 has a rival. Site 4 saves 9 − 2 − 2 × 1, and site 3 less."""
    costs = [[1, 0, 0, 1, 2], [9, 9, 0, 9, 9]]
    problem = CapacitatedLocation(
        capacity=[2, 1, 9, 2, 2],
        opening_cost=[9, 0, 0, 5, 2],
        demand=[2, 1],
        unit_cost=costs,
        incompatible=[(0, 1)],
    )
    network = build_network(problem, Budget())
    plan = reduction.expanded(network, shipments.no_shipments(network), np.array([[0, 0, 2], [1, 2, 1]]))
    improve(network, plan)
    assert shipments.flows_of(plan).tolist() == [[1, 2, 1], [0, 4, 2]]


def test_the_first_stage_of_grasp_keeps_only_sites_that_are_filled_to_its_share():
    problem, network = like_wlp(3, sites=30)
    kept = []
    for fill in (0.3, 0.7):
        state = construction.new_construction(network, fill)
        construction._fill_favourites(network, state, fill, new_random(0))
        loads = table(network, state.plan).sum(axis=0) / problem.capacity
        assert (loads[loads > 0] >= fill).all()
        kept.append(np.count_nonzero(loads))
    assert kept[0] > kept[1] > 0
    cheapest = np.sort(problem.unit_cost[state.fans])
    order = list(
        zip(problem.unit_cost[state.fans].argmin(axis=1), cheapest[:, 0] - cheapest[:, 1], strict=True)
    )
    assert order == sorted(order)


def test_the_repair_of_grasp_prefers_sites_that_can_send_everything():
    """A unit costs 1 + 2/2 at the small site, 5 + 8/4 and 1 + 40/4 at the large ones."""
    problem = CapacitatedLocation(
        capacity=[2, 4, 4], opening_cost=[2, 8, 40], demand=[4], unit_cost=[[1, 5, 1]]
    )
    network = build_network(problem, Budget())
    plan = shipments.no_shipments(network)
    assert descent._next_site(network, plan, 0, 4) == 1
    plan.is_open[2] = True
    assert descent._next_site(network, plan, 0, 4) == 2


@pytest.mark.parametrize("method", METHODS)
def test_the_slices_do_not_change_the_search(method, monkeypatch):
    problem, found = like_wlp(4)[0], []
    for seconds in (0, 1):
        monkeypatch.setattr(driving, "_SLICE_SECONDS", seconds)
        found.append(lrmodels.solve(problem, method, iterations=50 if method == "pcea" else 3).solution)
    assert found[0] == found[1] is not None


@pytest.fixture(scope="module")
def cases():
    return [(problem, optimum(problem)) for problem in (tiny(seed, FEATURES) for seed in range(200, 260))]


@pytest.mark.parametrize(("method", "share"), list(zip(METHODS, [0.8, 0.8, 0.8, 0.3], strict=True)))
def test_many_tiny_optima_are_found(cases, method, share):
    found = []
    for problem, best in cases:
        result = lrmodels.solve(problem, method, iterations=20)
        assert not result.violations
        found += [] if best is None else [result.cost == pytest.approx(best)]
    assert np.mean(found) >= share


def test_the_greedy_method_comes_near_the_papers_value(data):
    result = lrmodels.solve(
        lrmodels.read(data / "location/wlp/wlp01.dzn"), "multistart-greedy", iterations=300
    )
    assert result.cost == pytest.approx(34377, rel=0.015)
