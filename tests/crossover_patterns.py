"""Wang and Disney's own method: a normal for each pattern of outstanding orders.

It runs eqs. 4 and 5 on a single shock, period by period, and shares no code with the model.
"""

from itertools import product

import numpy as np
from scipy import optimize, signal, stats


class Enumeration:
    def __init__(self, lead_time, gain=1.0, mean=5.0, noise_sd=1.0, ar=(), ma=(), periods=500):
        longest = max(lead_time)
        late = np.array([sum(p for n, p in lead_time.items() if n > k) for k in range(1, longest)])
        shock = noise_sd * signal.unit_impulse(periods + longest + 1)
        demand = signal.lfilter([1, *ma], [1, *(-a for a in ar)], shock)
        rate = sum(p * demand[n : n + periods] for n, p in lead_time.items())
        target = sum((b * demand[k : k + periods] for k, b in enumerate(late, 1)), 0 * rate)
        position, orders, held = np.zeros(periods), np.zeros(periods), 0.0
        for t in range(periods):
            position[t] = held - demand[t]
            orders[t] = rate[t] + gain * (target[t] - position[t])
            held = position[t] + orders[t]
        past = [np.append(np.zeros(k), orders[:-k]) for k in range(1, longest)]
        patterns = np.array(list(product([0, 1], repeat=longest - 1)))
        self.weights = np.where(patterns, late, 1 - late).prod(axis=1)
        self.means = mean * (late.sum() - patterns.sum(axis=1))
        variances = ((position - patterns @ np.reshape(past, (-1, periods))) ** 2).sum(axis=1)
        self.sds = np.sqrt(variances)
        self.order_var = orders @ orders
        self.inventory_var = self.weights @ (variances + self.means**2)

    def availability(self, safety_stock):
        return self.weights @ stats.norm.sf(0, safety_stock + self.means, self.sds)

    def density(self, x):
        return stats.norm.pdf(x[:, None], self.means, self.sds) @ self.weights


def best_gain(lead_time, **demand):
    def slope(gain):
        up, down = (Enumeration(lead_time, gain + h, **demand) for h in (1e-4, -1e-4))
        return up.inventory_var - down.inventory_var

    return optimize.brentq(slope, 0.3, 1.5, xtol=1e-10)
