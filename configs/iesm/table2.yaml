name: iesm/table2
title: "Wang and Disney, Table II: the optimal gain under i.i.d. demand"
caption: >-
  Demand has mean 5 and sd 1.
  OUT is the order-up-to policy, and POUT the best proportional one. Figure 2 shows the lead times.
model: order_crossover
params: {mean: 5, noise_sd: 1}
cases:
  - {label: i, lead_time: 1}
  - {label: ii, lead_time: {1: 0.5, 2: 0.5}}
  - {label: iii, lead_time: {1: 0.1, 2: 0.8, 3: 0.1}}
  - {label: iv, lead_time: {1: 0.2, 2: 0.5, 3: 0.3}}
  - {label: v, lead_time: {1: 0.333333333333, 2: 0.333333333333, 3: 0.333333333333}}
  - {label: vi, lead_time: {1: 0.5, 3: 0.5}}
  - {label: vii, lead_time: {1: 0.05, 2: 0.45, 3: 0.45, 4: 0.05}}
  - {label: viii, lead_time: {1: 0.2, 2: 0.3, 3: 0.3, 4: 0.2}}
  - {label: ix, lead_time: {1: 0.25, 2: 0.25, 3: 0.25, 4: 0.25}}
  - {label: x, lead_time: {1: 0.5, 4: 0.5}}
sweep:
  gain: [1, optimal]
derive: iesm.policies
labels:
  label: Case
  out_inventory_var: OUT inventory variance
  out_order_var: OUT order variance
  pout_gain: POUT gain 1 − λ*
  pout_inventory_var: POUT inventory variance
  pout_order_var: POUT order variance
  inventory_reduction_pct: Inventory reduction (%)
  order_reduction_pct: Order reduction (%)
pivot: {table: policies, rows: label, digits: 4}
printed:
  table: policies
  file: table2.printed.csv
  keys: label
  decimals: 2
  explain:
    # Rounding the variances a (OUT) and b (POUT) moves 100 (1 - b/a) by up to 0.5 (1 + b/a) / a,
    # and the reduction is itself rounded.
    - where: {label: [iv, v, vi, vii, viii, ix, x], output: inventory_reduction_pct}
      verdict: rounding
      within: 0.095
      reason: &rounded The printed reduction follows from the table's variances, rounded to two decimals.
      evidence: &derived tests/papers/test_iesm.py::test_printed_reductions_come_from_rounded_cells
    - where: {label: [iii, iv, v, vi, vii, viii, ix, x], output: order_reduction_pct}
      verdict: rounding
      within: 0.5  # Here a is exactly 1, so only b is rounded.
      reason: *rounded
      evidence: *derived
