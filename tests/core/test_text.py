"""Numbers in messages."""

import math
import re

import pytest

import invsim
from invsim.core.text import apart

COSTS = {"mean": 5, "holding_cost": 1}
RETURNS = {"sd": 1, "constraint": "forbidden_returns"}


@pytest.mark.parametrize(
    ("model", "values", "shown"),
    [
        ("order_crossover", {"mean": 5, "sd": 1, "ar": 0.999999001}, "root is 0.999999001,"),
        ("optimal_ordering", COSTS | {"shortage_cost": 1_000_001}, "is 1000001 times"),
        ("constrained_orders", RETURNS | {"mean": 0.00099999999, "ar": 0.5}, "0.00099999999 sd"),
        ("constrained_orders", RETURNS | {"mean": 5, "ar": 0.9900001}, "is 0.9900001,"),
        ("integer_demand", {"arrival_rate": 10_000.01, "forecast": "sba"}, "is 10000.01,"),
    ],
)
def test_a_value_just_past_a_limit_is_told_from_it(model, values, shown):
    with pytest.raises(invsim.InputError, match=re.escape(shown)):
        getattr(invsim, model)(**values)


def test_so_is_the_very_next_number():
    assert apart(math.nextafter(1, 2), 1) == "1.0000000000000002"
