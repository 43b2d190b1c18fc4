"""The test beds from outside the five papers."""

from invsim.papers.claims import Frames

# Gijsbrechts et al. pay 100 for each unit, and their mean demand is 2.
PURCHASES = 200


def gap_with_purchases(tables: Frames) -> Frames:
    """The gap as Gijsbrechts et al. give it, in percent of a cost that includes purchases."""
    cases = tables["cases"]
    gap = cases["gap_pct"] * cases["optimal_cost"] / (cases["optimal_cost"] + PURCHASES)
    return {"cases": cases.assign(gap_with_purchases_pct=gap)}
