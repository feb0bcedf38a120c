# %% [markdown]
# # Finding the error in a published model
#
# **A solver says "optimal". Is it the optimum of the problem that we meant?**
#
# In the plant-cycle problem each open site has one route, and a customer pays for the site that serves it.
# `as_printed` builds the model just as López-Plata et al. (2022) print it. The checker shares no code with
# any model: it takes the routes, and adds up what they cost. If the model is right, the two agree on every
# instance.

# %%
import matplotlib.pyplot as plt
import numpy as np

import lrmodels


def tiny(seed):
    """Errors show best on small instances that are unlike the paper's own."""
    random = np.random.default_rng(seed)
    return lrmodels.LocationRouting(
        sizes=[[(None, 5)]] * 2,  # no capacity, and an opening cost of 5
        site_points=random.integers(0, 100, (2, 2)),
        customer_points=random.integers(0, 100, (4, 2)),
        demand=[1] * 4,
        assignment_cost=random.integers(0, 200, (4, 2)),
        max_routes_per_site=1,
    )


# %%
errors = {}
for seed in range(20):
    result = lrmodels.solve(tiny(seed), "plant-cycle", parameters={"as_printed": True})
    claimed = result.statistics["model_objective"]
    if not np.isclose(claimed, result.cost):
        errors[seed] = result.cost - claimed
        print(f"seed {seed:2}: the model says {claimed:.1f}, and the checker {result.cost:.1f}")
print(f"They disagree on {len(errors)} of 20 instances.")

# %% [markdown]
# Take the worst case, and look at the arcs that the model chose. A route leaves one site, and ends at the
# other.

# %%
problem = tiny(max(errors, key=errors.get))
model = lrmodels.build_model(problem, "plant-cycle", parameters={"as_printed": True})
wrong = lrmodels.solve(problem, model).statistics["model_objective"]
print("arcs:", *(f"{tail}->{head}" for (tail, head), used in model.arc.items() if used.value > 0.5))

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 6), layout="constrained")
lrmodels.plot(problem, model, axes=left).set_title(f"as printed: {wrong:.1f}")

# %% [markdown]
# The paper's (10) says that a route *ends* at its customers' site, $x_{ij} \le z_{ij}$. Nothing says that it
# *starts* there. We add $x_{ji} \le z_{ij}$, and ask a model with other variables for a second opinion.


# %%
@model.Constraint(model.customers, model.sites)
def starts_at_own_site(m, i, j):
    return m.arc[j, i] <= m.assign[i, j]


mended = lrmodels.solve(problem, model).statistics["model_objective"]
print(f"Mended, the model says {mended:.1f}. LR1 says {lrmodels.solve(problem, 'lr1').cost:.1f}.")

lrmodels.plot(problem, model, axes=right).set_title(f"mended: {mended:.1f}")
figure.savefig("lesson_6.png")
print("The picture is lesson_6.png")

# %% [markdown]
# ## Exercises
#
# 1. Is the value of the printed model still a lower bound on the true optimum? Why?
# 2. Make the assignment costs equal to the distances. How often does the error show now, and what does that
#    say about testing a model on its own benchmark alone?
# 3. Find the smallest instance that shows the error, by hand.
# 4. Plant an error with `model.eq8_no_subtour.deactivate()`. What do the result's `violations` say?
