"""Wang and Disney's propositions, in their own notation, against the listed patterns."""

import numpy as np
import pytest
from crossover_patterns import Enumeration, best_gain

MEAN = 5
SYSTEMS = [
    {"lead_time": {1: 0.2, 2: 0.3, 4: 0.5}, "gain": 0.7, "ar": [0.6, -0.9], "ma": [0.0]},
    {"lead_time": {2: 0.6, 5: 0.4}, "gain": 1.3, "ar": [0.6, 0.0], "ma": [0.9]},
]


class Printed:
    """Eqs. 1 to 3 and 11 to 14, for an ARMA(2,1) process with noise of variance 1."""

    def __init__(self, lead_time, gain, ar, ma):
        lam, eye, power = 1 - gain, np.eye(2), np.linalg.matrix_power
        a, b, c = np.array([[ar[0], 1], [ar[1], 0]]), np.array([1, *ma]), eye[0]
        yy = np.linalg.solve(np.eye(4) - np.kron(a, a), np.outer(b, b).ravel()).reshape(2, 2)
        ahead = [c @ power(a, k) for k in range(max(lead_time) + 1)]
        f = sum(p * (ahead[n] + gain * sum(ahead[1:n])) for n, p in lead_time.items())
        inverse = np.linalg.inv(eye - lam * a)
        yo = inverse @ (eye - a) @ yy @ f + gain * inverse @ yy @ c
        oo = (
            2 * f @ inverse @ (eye - a) @ yy @ f
            + 2 * lam * f @ (a - eye) @ inverse @ yy @ c
            + 2 * c @ inverse @ (eye - a) @ yy @ f
            + gain * c @ (eye + lam * a) @ inverse @ yy @ c
        ) / (1 + lam)
        self.a, self.b, self.f, self.ff = a, b, f, f @ yy @ f
        self.yo = [power(a, lag) @ yo for lag in range(max(lead_time))]
        self.oo = [oo]
        for earlier in self.yo[:-1]:
            self.oo.append((f @ a + gain * c @ a - f) @ earlier + lam * self.oo[-1])


@pytest.mark.parametrize("system", SYSTEMS)
def test_proposition_3_2(system):
    """A covariance is a sum of products of the responses to one shock, here run through eq. 6."""
    printed, periods = Printed(**system), 600
    states = np.array([np.linalg.matrix_power(printed.a, t) @ printed.b for t in range(periods)])
    orders, position = np.zeros(periods), 0.0
    for t, state in enumerate(states):
        position -= state[0]
        orders[t] = printed.f @ state - system["gain"] * position
        position += orders[t]
    for lag, (yo, oo) in enumerate(zip(printed.yo, printed.oo, strict=True)):
        assert yo == pytest.approx(orders[: periods - lag] @ states[lag:])
        assert oo == pytest.approx(orders[: periods - lag] @ orders[lag:])
    assert printed.oo[0] == pytest.approx(Enumeration(**system).order_var)


@pytest.mark.parametrize("system", SYSTEMS)
def test_proposition_3_3(system):
    """Eq. 16, with the factor F that our copy lacks before the vector of covariances."""
    printed, gain, lead_time = Printed(**system), system["gain"], system["lead_time"]
    f, yo, oo, longest = printed.f, printed.yo, printed.oo, max(lead_time)
    beta = np.array([sum(p for n, p in lead_time.items() if n > k) for k in range(longest)])
    variance = (
        (printed.ff + oo[0] - 2 * f @ yo[0]) / gain**2
        + sum(beta[k] * (oo[0] + 2 * (oo[k] - f @ yo[k]) / gain) for k in range(1, longest))
        + sum(2 * beta[1:-k] @ beta[1 + k :] * oo[k] for k in range(1, longest - 1))
        + MEAN**2 * beta @ (1 - beta)
    )
    assert variance == pytest.approx(Enumeration(**system, mean=MEAN).inventory_var)


def test_proposition_3_4():
    """Under i.i.d. demand, a gain just below 1 beats order-up-to exactly when orders can cross."""
    rng = np.random.default_rng(34)
    for size in (3, 4, 5, 6) * 5:
        lead_time = dict(enumerate(rng.dirichlet(np.ones(size)), start=1))
        assert best_gain(lead_time) < 1 - 1e-6
    assert best_gain({3: 0.3, 4: 0.7}) == pytest.approx(1, abs=1e-6)
