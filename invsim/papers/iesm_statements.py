"""What Wang and Disney (2015) say of their figures, by the claim that tests it."""

from invsim.papers.claims import Frames
from invsim.papers.rewording import Statement, reword


def _oscillates(turning_points: int) -> bool:
    """Whether a curve oscillates. One turning point is only a hump."""
    return turning_points > 1


STATEMENTS = {
    # Figure 2
    "Orders cannot cross in cases i and ii alone": Statement(
        "Section IV", "Orders can cross in cases iii to x, but not in i and ii"
    ),
    # Figure 3
    "Inventory variance is least at this λ": Statement(
        "Section IV", "In case vi, inventory variance is least at this λ"
    ),
    "It exceeds that of OUT beyond this λ": Statement(
        "Section IV",
        "In case vi, inventory variance exceeds the order-up-to policy's beyond this λ",
    ),
    "Bullwhip falls as λ rises": Statement("Section IV", "In case vi, bullwhip falls as λ rises"),
    # Figure 4
    "Inventory variance rises with the longest lead time": Statement(
        "Section IV", "Inventory variance rises with the longest lead time"
    ),
    "Positive correlation raises inventory variance": Statement(
        "Section IV", "Positive correlation of demand raises inventory variance"
    ),
    "Negative correlation gives it an odd-even effect": Statement(
        "Section IV", "Negative correlation gives inventory variance an odd-even effect"
    ),
    "At φ = 0.6 the less variable lead time gives more order variance": Statement(
        "Section IV",
        "Under positive correlation, the less variable lead time gives more order variance",
    ),
    "Positive correlation raises order variance": Statement(
        "Section IV", "Positive correlation of demand raises order variance"
    ),
    "Order variance fluctuates at φ = -0.9 (turns)": Statement(
        "Section IV",
        "Under negative correlation, order variance fluctuates with the longest lead time",
        _oscillates,
    ),
    "At φ = 0.6 the cut in order variance grows with lead-time variability": Statement(
        "Section IV", "The cut in order variance grows with the lead time's variability"
    ),
    "The mean cut at φ = 0.6 over that at φ = -0.9": Statement(
        "Section IV",
        "The cut in order variance grows with the correlation",
        lambda ratio: ratio > 1,
    ),
    # Figure 5
    "OUT is optimal at L+ = 1 and 2 (largest |λ*|)": Statement(
        "Section IV",
        "The order-up-to policy is optimal when the longest lead time L+ is 1 or 2",
        lambda largest: largest < 1e-6,
    ),
    "λ* rises with L+ under i.i.d. demand": Statement(
        "Section IV", "Under i.i.d. demand, the optimal λ rises with L+"
    ),
    "λ* rises with L+ at φ = 0.6": Statement(
        "Section IV", "Under positive correlation, the optimal λ rises with L+"
    ),
    "λ* oscillates at φ = -0.9 (turns)": Statement(
        "Section IV", "Under negative correlation, the optimal λ oscillates with L+", _oscillates
    ),
    "Under AR(2) demand its rise oscillates (turns in the steps)": Statement(
        "Section IV",
        "Under AR(2) demand, an oscillation in the optimal λ can still be seen",
        _oscillates,
    ),
    "That oscillation has a lower frequency": Statement(
        "Section IV", "The oscillation is slower under AR(2) demand than under negative correlation"
    ),
    "Both have a rising trend (least slope)": Statement(
        "Section IV",
        "Under negative correlation and AR(2) demand, the optimal λ trends upward",
        lambda slope: slope > 0,
    ),
    "λ* is negative at φ = 0.9 and L+ = 3": Statement(
        "Section IV", "The optimal λ is negative at φ = 0.9 and L+ = 3"
    ),
}


def statements(tables: Frames) -> Frames:
    """A figure's claims as sentences, each with its place in the paper."""
    return reword(tables, STATEMENTS)
