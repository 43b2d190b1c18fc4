name: iesm/table3
title: "Wang and Disney, Table III: the optimal gain under AR(2) demand"
caption: >-
  Demand has mean 5, coefficients 0.6 and -0.9, and noise of sd 1.
  Σii and Σoo are the inventory and order variances. Figure 2 shows the lead times.
model: order_crossover
params: {mean: 5, noise_sd: 1, ar: [0.6, -0.9]}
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
  label: case
  out_inventory_var: OUT Σii
  out_order_var: OUT Σoo
  pout_gain: POUT 1 − λ*
  pout_inventory_var: POUT Σii
  pout_order_var: POUT Σoo
  inventory_reduction_pct: "% Σii reduction"
  order_reduction_pct: "% Σoo reduction"
pivot: {table: policies, rows: label, digits: 4}
printed:
  table: policies
  file: table3.printed.csv
  keys: label
  decimals: 2
  explain:
    - where: {output: [inventory_reduction_pct, order_reduction_pct]}
      verdict: erratum
      reason: The printed reductions were computed from variances already rounded to two decimals.
      evidence: tests/papers/test_iesm.py::test_printed_reductions_come_from_rounded_cells
    - where: {label: ii, output: [out_order_var, pout_order_var]}
      verdict: erratum
      reason: The variance is 4.72. The print has its first two digits the other way round.
      evidence: tests/papers/test_iesm.py::test_table3_case_ii_order_variance
    - where: {label: ix, output: pout_gain}
      verdict: erratum
      reason: The optimal gain is 0.844988, which rounds to 0.84.
      evidence: tests/papers/test_iesm.py::test_table3_case_ix_gain_rounds_down
