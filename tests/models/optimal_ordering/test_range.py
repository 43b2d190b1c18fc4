"""Tiny and lumpy demand, and costs that differ by many orders."""

from extremes import noted, powers, solved
from hypothesis import given, settings
from hypothesis import strategies as st

from invsim.models.optimal_ordering import MODEL

POLICIES = ["optimal", "order_up_to", "capped", "s_S", "vector", "myopic", "constant"]
PMFS = [{3: 1}, {0: 0.5, 4: 0.5}, {2: 0.999, 9: 0.001}, {0: 0.99, 1: 0.01}]


@settings(max_examples=120)
@given(
    demand=st.fixed_dictionaries({"mean": powers(-2, 0)})
    | st.fixed_dictionaries({"pmf": st.sampled_from(PMFS)}),
    scale=powers(-3, 6),
    shortage=powers(-3, 3),
    fixed=st.just(0) | powers(-3, 1),
    capacity=st.sampled_from([None, 0, 1, 4]),
    lead_time=st.integers(1, 4),
    lost_sales=st.booleans(),
    policy=st.sampled_from(POLICIES),
)
def test_no_policy_beats_the_optimum_and_a_loose_cost_is_empty(
    demand, scale, shortage, fixed, **rest
):
    costs = {"shortage_cost": scale * shortage, "fixed_cost": scale * fixed}
    _, result = solved(MODEL, **demand, holding_cost=scale, **costs, **rest)
    assert -1e-9 <= (result.fill_rate or 0) <= 1 + 1e-9
    if result.cost is None:
        assert noted(result, "depends on the start")
        assert "pmf" in demand and rest["policy"] != "optimal"
        return
    slack = 2e-6 * result.cost + 1e-10 * scale * (1 + shortage)
    assert result.cost >= result.optimal_cost - slack
    assert result.cost_error <= 50 * slack
