# %% [markdown]
# # Sites first, routes second
#
# **What is lost by choosing the sites before thinking of the routes?**
#
# The usual way has two steps. A location model picks the sites, as if each customer had a trip of its own.
# Then routes are planned from those sites. But a van serves several customers on one trip, so the first step
# has the wrong costs. We measure the loss against choosing both together.

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import lrmodels


def town(seed):
    random = np.random.default_rng(seed)
    sites, customers = random.uniform(0, 100, (6, 2)), random.uniform(0, 100, (15, 2))
    return lrmodels.from_coordinates(sites, customers, demand=1, opening_cost=70, vehicle_capacity=5)


def sites_first(problem):
    """Each step is solved to optimality, so no loss is due to a weak search."""
    m = problem.n_sites
    location = lrmodels.UncapacitatedLocation(
        opening_cost=[menu[0].cost for menu in problem.sizes],
        service_cost=2 * problem.travel[m:, :m],  # there and back
    )
    chosen = lrmodels.solve(location).solution.sites
    others = [site for site in range(m) if site not in chosen]
    return lrmodels.solve(replace(problem, must_open=chosen, must_close=others), time_limit=5)


# %% [markdown]
# The last column is proved: the bound for the sites of step one, above the cost of the joint plan.

# %%
pairs = [(sites_first(town(seed)), lrmodels.solve(town(seed), time_limit=5)) for seed in range(4)]
print("town   sites first       together   loss of at least")
for seed, (apart, together) in enumerate(pairs):
    plans = (f"{result.cost:6.1f} ({len(result.solution.sites)} open)" for result in (apart, together))
    print(f"{seed:2} ", *plans, f"{apart.lower_bound / together.cost - 1:18.1%}")

# %% [markdown]
# The location model counts every distance too often, and so it buys too many sites to shorten them.

# %%
worst = max(range(len(pairs)), key=lambda seed: pairs[seed][0].cost / pairs[seed][1].cost)
figure, panels = plt.subplots(1, 2, figsize=(12, 6.5), layout="constrained")
for name, result, axes in zip(("sites first", "together"), pairs[worst], panels, strict=True):
    lrmodels.plot(town(worst), result, axes=axes).set_title(f"{name}: {result.cost:.1f}")
figure.savefig("lesson_2.png")
print("The picture is lesson_2.png")

# %% [markdown]
# ## Exercises
#
# 1. At which vehicle capacity is the location model exact? Check it.
# 2. A planner who knows of the vans would divide the service costs by 5. How much of the loss does that win
#    back? Find a town where it still picks the wrong sites.
# 3. Draw the loss against the opening cost, from 0 to 1000. Why is it small at both ends?
# 4. Why does the last column use `lower_bound` for one plan and `cost` for the other?
