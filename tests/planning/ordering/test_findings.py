"""What is said of a replay."""

from types import SimpleNamespace

import numpy as np

from invsim.planning.ordering.findings import _against_target


def test_a_replay_just_short_of_its_target_is_told_from_it():
    replay = SimpleNamespace(demand=np.ones((1, 8)), pooled=lambda *_: (0.95, 0.9497, 0.02))
    terms = SimpleNamespace(
        goal="fill_rate", measure="fill_rate", orders_by_cost=False, targets=np.array([0.95])
    )
    (finding,) = _against_target(replay, np.array([0]), terms)
    assert "of 94.97% is below the target of 95.00%" in finding
