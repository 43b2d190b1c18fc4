name: iesm/table4
title: "Wang and Disney, Table IV: the optimal gain under a fitted real-life lead time"
caption: >-
  The paper only draws its lead-time distribution. Ours is fitted to the ten OUT cells, so only the
  POUT cells are evidence. Demand has mean 5 and noise of sd 1.
model: order_crossover
params:
  mean: 5
  noise_sd: 1
  # Fitted by experiments/fit_iesm_lead_times.py.
  lead_time: {1: 0.003924, 2: 0.063677, 3: 0.503759, 4: 0.342808, 5: 0.056452, 6: 0.025114, 9: 0.004266}
cases:
  - {label: iid}
  - {label: ar1_0.6, ar: 0.6}
  - {label: ar1_-0.9, ar: -0.9}
  - {label: ar2, ar: [0.6, -0.9]}
  - {label: arma11, ar: 0.6, ma: 0.9}
sweep:
  gain: [1, optimal]
derive: iesm.policies
labels:
  label: demand
  iid: i.i.d.
  ar1_0.6: AR(1), φ = 0.6
  ar1_-0.9: AR(1), φ = -0.9
  ar2: AR(2), φ = 0.6, -0.9
  arma11: ARMA(1,1), φ = 0.6, θ = -0.9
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
  file: table4.printed.csv
  keys: label
  decimals: 2
  explain:
    - where: {output: [out_inventory_var, out_order_var]}
      verdict: fitted
      reason: The lead-time distribution was fitted to this cell.
      evidence: experiments/fit_iesm_lead_times.py
    - where: {output: [pout_gain, pout_inventory_var, pout_order_var]}
      verdict: consistent
      reason: >-
        This rests on the fitted lead times, which predict the variances within 0.04 and the gains
        within 0.012.
      evidence: tests/papers/test_iesm.py::test_table4_fit_predicts_the_cells_it_never_saw
    - where: {output: [inventory_reduction_pct, order_reduction_pct]}
      verdict: consistent
      reason: This compares two variances that rest on the fitted lead times.
      evidence: tests/papers/test_iesm.py::test_table4_fit_predicts_the_cells_it_never_saw
