name: iesm/table2
title: "Wang and Disney, Table II: the optimal gain under i.i.d. demand"
caption: >-
  Demand has mean 5 and sd 1.
  Σii and Σoo are the inventory and order variances. Figure 2 shows the lead times.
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
  file: table2.printed.csv
  keys: label
  decimals: 2
  explain:
    - where: {output: [inventory_reduction_pct, order_reduction_pct]}
      verdict: erratum
      reason: The printed reductions were computed from variances already rounded to two decimals.
      evidence: tests/papers/test_iesm.py::test_printed_reductions_come_from_rounded_cells
