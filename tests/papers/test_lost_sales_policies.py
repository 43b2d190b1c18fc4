"""The findings in the caption of examples/lost_sales_policies, against its stored results."""

import pytest
from support import ROOT, stored

from invsim.runner.configs.yaml_reader import read_document

NAME = "examples/lost_sales_policies"


@pytest.fixture(scope="module")
def results():
    """A row for each p and lead time, and a column for each output and policy."""
    outputs = ["gap_pct", "bullwhip", "fill_rate"]
    return stored(NAME).pivot(
        index=["shortage_cost", "lead_time"], columns="policy", values=outputs
    )


def test_the_captions_numbers_are_the_results(results):
    caption = read_document(ROOT / "configs" / f"{NAME}.yaml").data["caption"]
    low, high = results.loc[4, 6], results.loc[19, 6]
    bullwhip = results.bullwhip.order_up_to
    spread = (results.fill_rate.max(axis=1) - results.fill_rate.min(axis=1)).max()
    phrases = [
        f"costs {low.gap_pct.order_up_to:.1f}% more than the optimum for p = 4",
        f"{high.gap_pct.order_up_to:.1f}% more for p = 19",
        *(f"{bullwhip[p].min():.2f} to {bullwhip[p].max():.2f} for p = {p}" for p in (4, 19)),
        f"to {low.bullwhip.optimal:.2f} and {high.bullwhip.optimal:.2f}",
        f"costs {low.gap_pct.capped:.1f}% and {high.gap_pct.capped:.1f}% more",
        f"bullwhip is {low.bullwhip.capped:.2f} and {high.bullwhip.capped:.2f}",
        f"widest spread of the three fill rates is {100 * spread:.1f} percentage points",
    ]
    assert [phrase for phrase in phrases if phrase not in caption] == []


@pytest.mark.parametrize("shortage_cost", [4, 19])
def test_the_captions_words_hold(results, shortage_cost):
    gap, bullwhip = results.gap_pct.loc[shortage_cost], results.bullwhip.loc[shortage_cost]
    assert gap.order_up_to[1] == pytest.approx(0, abs=1e-4)
    assert (bullwhip.optimal.diff().dropna() < 0).all()
    for output in (gap, bullwhip):
        excess = output.sub(output.optimal, axis=0).loc[2:]
        assert (excess.capped < excess.order_up_to / 2).all()
