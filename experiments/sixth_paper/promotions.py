"""A model of your own, with invsim's run, check and report around it.

python promotions.py run table1.yaml
python promotions.py check table1.yaml
python promotions.py report
"""

import invsim


def promotions(
    mean: float, sd: float, lift: float, chance: float, lead_time: int = 1, seed: int = 0
) -> dict[str, float]:
    """Normal demand, plus a lift in the periods of a promotion that nobody announces."""
    periods = 500_000
    demand = invsim.stream(seed, "demand").normal(mean, sd, periods)
    demand += lift * (invsim.stream(seed, "promotions").random(periods) < chance)
    level = lead_time * (mean + lift * chance) + 2 * sd * lead_time**0.5
    run = invsim.inventory_loop(demand, level, lead_time=lead_time)[1000:]  # drop a warm-up
    return {
        "availability": invsim.estimate_mean(run["inventory"] >= 0),
        "inventory_var": invsim.estimate_variance(run["inventory"]),
    }


if __name__ == "__main__":
    invsim.main(models={"promotions": promotions})
