"""A wrong key or value gets the same words, wherever in a config it stands."""

import pytest

import invsim

GOOD = {"model": "lost_sales", "params": {"mean": 9, "sd": 1}}
PLOT = {"x": "sd", "y": "cover"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"titel": "A"}, "'titel' is not a key here. Did you mean 'title'?"),
        ({"mean": 3}, "run. A model's parameters go under params."),
        ({"plot": PLOT | {"also": [PLOT | {"serie": "a"}]}}, "here. Did you mean 'series'?"),
        ({"parts": {"a": {"swep": {}}}}, "'swep' is not a key here. Did you mean 'sweep'?"),
        ({"plot": {"y": "cover"}}, "x is missing from plot. Give text."),
        ({"plot": PLOT | {"kind": "lines"}}, "network. Did you mean 'line'?"),
        ({"plot": PLOT | {"xlim": [1]}}, "Expected [low, high], where either may be null."),
        ({"figure": {"width": "3,5"}}, "Expected a number. Write a decimal point"),
        ({"figure": {"width": 99}}, "width: 99 is not allowed. Expected inches, from 1 to 50."),
        ({"params": "mean:9"}, "Expected a mapping. Write 'key: value', with a space"),
        ({"baseline": [1]}, "at baseline: baseline: [1] is not allowed. Expected text, or a map"),
        ({"params": {"mean": "9,5", "sd": 1}}, "1e+12. Write a decimal point"),
        ({"params": {"mean": [1, 2], "sd": 1}}, "put the list under sweep."),
        ({"params": {"mean": True, "sd": 1}}, "mean: true is not allowed."),
    ],
)
def test_a_refusal_names_the_key_and_the_remedy(keys, words):
    with pytest.raises(invsim.InputError) as refused:
        invsim.run(GOOD | keys)
    assert words in str(refused.value)
