"""What Disney, Ponte and Wang (2021) say of their figures, by the claim that tests it."""

from collections.abc import Callable

from invsim.papers.claims import Frames
from invsim.papers.rewording import Statement, reword


def _near(limit: float) -> Callable[[float], bool]:
    """A test of equality to three decimals, since a figure ends short of a curve's limit."""
    return lambda ours: abs(ours - limit) < 0.0005


STATEMENTS = {
    # Figure 2
    "BW > 0.95 needs lambda above": Statement(
        "Section 4.1.1", "Bullwhip exceeds 0.95 beyond this relative safety margin λ"
    ),
    "Lambda 1 cuts BW by (%)": Statement(
        "Section 6", "At λ ≤ 1, lost sales cut bullwhip by this percentage"
    ),
    "BW > 0.95 at eta/mu 0.85: delta's multiple of gamma": Statement(
        "Section 4.1.2", "At η/μ = 0.85, bullwhip exceeds 0.95 if δ > aγ + b, with this a"
    ),
    "BW > 0.95 at eta/mu 0.85: delta's constant term": Statement(
        "Section 4.1.2", "At η/μ = 0.85, bullwhip exceeds 0.95 if δ > aγ + b, with this b"
    ),
    "BW > 0.95 at eta/mu 0.7: delta's multiple of gamma": Statement(
        "Section 4.1.2", "At η/μ = 0.7, bullwhip exceeds 0.95 if δ > aγ + b, with this a"
    ),
    "BW > 0.95 at eta/mu 0.7: delta's constant term": Statement(
        "Section 4.1.2", "At η/μ = 0.7, bullwhip exceeds 0.95 if δ > aγ + b, with this b"
    ),
    "Footnote 9: the effective safety factor": Statement(
        "footnote 9", "At η/μ = 0.9, δ = 0.2 acts as this safety factor"
    ),
    "Footnote 9: its reduction (%)": Statement(
        "footnote 9", "At η/μ = 0.9, δ = 0.2 loses this percentage"
    ),
    "BW equals IVR": Statement("eq. 29", "Bullwhip equals the inventory variance ratio"),
    "BW rises with lambda": Statement("Section 4.1.1", "Bullwhip rises with λ"),
    "BW at very low lambda": Statement("footnote 12", "Bullwhip is 0 at very low λ", _near(0)),
    "BW at very high lambda": Statement("Table 3", "Bullwhip is 1 at very high λ", _near(1)),
    "Gamma has no effect at delta 0": Statement(
        "Section 4.1.1", "At δ = 0, γ has no effect on bullwhip"
    ),
    "BW falls as gamma rises": Statement("Table 3", "At a given δ > 0, bullwhip falls as γ rises"),
    "BW falls as eta/mu falls": Statement("Section 4.1.2", "Bullwhip falls as η/μ falls"),
    # Figure 3
    "BW at delta 0 and alpha 0.1": Statement(
        "Section 4.1.3", "Bullwhip at δ = 0 and α = 0.1 is about this"
    ),
    "BW at delta 0 and alpha 0.2": Statement(
        "Section 4.1.3", "Bullwhip at δ = 0 and α = 0.2 is about this"
    ),
    "BW at delta 1 and alpha 0.1": Statement(
        "Section 4.1.3", "Bullwhip at δ = 1 and α = 0.1 is about this"
    ),
    "BW at delta 1 and alpha 0.2": Statement(
        "Section 4.1.3", "Bullwhip at δ = 1 and α = 0.2 is about this"
    ),
    "BW at delta 2 and alpha 0": Statement(
        "Section 6", "Bullwhip at δ = 2 and α = 0 is about this"
    ),
    "BW at delta 2 and alpha 0.2": Statement(
        "Section 6", "Bullwhip at δ = 2 and α = 0.2 is about this"
    ),
    "BW rises with alpha": Statement("Section 4.1.3", "Bullwhip rises with α"),
    "IVR rises with alpha": Statement("Section 4.1.3", "Inventory variance rises with α"),
    "Both are more sensitive to alpha as delta grows": Statement(
        "Section 4.1.3", "Bullwhip and inventory variance are more sensitive to α as δ grows"
    ),
    "IVR is less sensitive than BW up to delta 2": Statement(
        "Section 4.1.3",
        "Inventory variance is less sensitive to α than bullwhip is, except at high δ",
    ),
    # Figure 4
    "A 95% fill rate at eta/mu 1 needs delta": Statement(
        "Section 4.2.2", "At η/μ = 1, a 95% fill rate needs about this δ"
    ),
    "A 95% fill rate at eta/mu 0.7 needs delta": Statement(
        "Section 4.2.2", "At η/μ = 0.7, a 95% fill rate needs about this δ"
    ),
    "Delta 0.7 at eta/mu 0.7 is effectively": Statement(
        "Section 4.2.2", "At η/μ = 0.7, δ = 0.7 acts as this safety factor"
    ),
    "Fill rate at very low lambda": Statement(
        "Section 4.2.1", "The fill rate is 0 at very low λ", _near(0)
    ),
    "Cover at very low lambda": Statement(
        "Section 4.2.1", "Inventory cover is 0 at very low λ", _near(0)
    ),
    "Fill rate at very high lambda": Statement(
        "Section 4.2.1", "The fill rate is 1 at very high λ", _near(1)
    ),
    "Cover is convex in lambda": Statement("Section 4.2.1", "Inventory cover is convex in λ"),
    "Fill rate is concave once positive": Statement(
        "Section 4.2.1", "Once positive, the fill rate is concave in λ"
    ),
    "Higher gamma lowers the fill rate": Statement(
        "Section 4.2.1", "A higher γ lowers the fill rate"
    ),
    "Higher gamma raises cover": Statement("Section 4.2.1", "A higher γ raises inventory cover"),
    "Cover and fill rate rise with delta": Statement(
        "Section 4.2.1", "Cover and fill rate rise with δ"
    ),
    "Both fall as eta/mu falls": Statement(
        "Section 4.2.2", "Cover and fill rate fall as η/μ falls"
    ),
    # Figure 5
    "Cover rises with alpha": Statement("Section 4.2.3", "Inventory cover rises with α"),
    "Fill rate falls with alpha": Statement("Section 4.2.3", "The fill rate falls as α rises"),
    "Cover is more sensitive to alpha as delta falls": Statement(
        "Section 4.2.3", "Inventory cover is more sensitive to α as δ falls"
    ),
    "Fill rate is more sensitive to alpha as delta falls": Statement(
        "Section 4.2.3", "The fill rate is more sensitive to α as δ falls"
    ),
    # Figure 6
    "The least optimal delta with p > h": Statement(
        "Section 5.2", "A retailer's optimal δ is positive if p > h"
    ),
    "The largest optimal delta with p < h": Statement(
        "Section 5.2", "A retailer's optimal δ is negative if p < h"
    ),
    "Delta rises with the fractile": Statement(
        "Section 5.2", "The optimal δ rises with the critical fractile"
    ),
    "It is convex for p > h and concave for p < h": Statement(
        "Section 5.2", "The optimal δ is convex in the fractile if p > h, and concave if p < h"
    ),
    "It rises with gamma for p > h": Statement(
        "Section 5.2", "If p > h, the optimal δ rises with γ"
    ),
    "It falls with gamma for p < h": Statement(
        "Section 5.2", "If p < h, the optimal δ falls with γ"
    ),
    "Eq. 71 is the least retail cost": Statement(
        "Section 5.2", "Eq. 71 is a retailer's least cost"
    ),
    "Delta rises with p/h": Statement("Section 5.3", "A manufacturer's optimal δ rises with p/h"),
    "Delta falls with w/h": Statement("Section 5.3", "A manufacturer's optimal δ falls with w/h"),
    "Capacity is below mean demand when u < w < 2u": Statement(
        "Section 5.3", "The best capacity is below mean demand if u < w < 2u"
    ),
    "Least cost over eq. 77 at h 1 p 9 u 1 w 8": Statement(
        "Section 5.3", "Eq. 77 is a manufacturer's least cost whenever p ≥ w ≥ u", _near(1)
    ),
    "With p < w no safety factor is optimal": Statement(
        "Section 5.3", "If p < w, no δ minimises a manufacturer's cost"
    ),
}


def statements(tables: Frames) -> Frames:
    """A figure's claims as sentences, each with its place in the paper."""
    return reword(tables, STATEMENTS)
