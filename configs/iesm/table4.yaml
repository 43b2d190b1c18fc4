name: iesm/table4
title: "Wang and Disney, Table IV: the optimal gain under a fitted real-life lead time"
caption: >-
  The paper only draws its lead-time distribution. Ours is fitted to the ten OUT cells, so only the
  POUT cells are evidence. The fit counts the paper's shortest lead time, 3 weeks, as 1 period. OUT is
  the order-up-to policy, and POUT the best proportional one. Demand has mean 5 and noise of sd 1.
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
  label: Demand
  iid: i.i.d.
  ar1_0.6: AR(1), φ = 0.6
  ar1_-0.9: AR(1), φ = -0.9
  ar2: AR(2), φ = 0.6, -0.9
  arma11: ARMA(1,1), φ = 0.6, θ = -0.9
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
  file: table4.printed.csv
  keys: label
  decimals: 2
  explain:
    - where: {output: [out_inventory_var, out_order_var]}
      verdict: fitted
      within: 0.01  # Least squares can miss a rounded cell by more than half of its last digit.
      reason: The lead-time distribution was fitted to this cell.
      evidence: tests/papers/test_iesm.py::test_table4_lead_times_are_what_the_script_fits
    - where: {output: pout_gain}
      verdict: consistent
      within: 0.012
      reason: &open >-
        Many lead-time distributions match the ten OUT cells. The difference is within the range
        that they leave open for this cell, allowing for the print's rounding.
      evidence: &ranges tests/papers/test_iesm.py::test_table4_bounds_are_what_the_fit_leaves_open
    - where: {label: [iid, ar1_0.6], output: pout_inventory_var}
      verdict: consistent
      within: 0.013
      reason: *open
      evidence: *ranges
    - where: {label: arma11, output: pout_inventory_var}
      verdict: consistent
      within: 0.028
      reason: *open
      evidence: *ranges
    - where: {label: [ar1_-0.9, ar2], output: pout_order_var}
      verdict: consistent
      within: 0.014
      reason: *open
      evidence: *ranges
    - where: {label: [ar1_0.6, arma11], output: pout_order_var}
      verdict: consistent
      within_pct: 0.9
      reason: *open
      evidence: *ranges
    - where: {label: [ar1_0.6, ar1_-0.9, arma11], output: inventory_reduction_pct}
      verdict: consistent
      within: 0.085
      reason: *open
      evidence: *ranges
    - where: {label: [iid, ar1_0.6, arma11], output: order_reduction_pct}
      verdict: consistent
      within: 0.85
      reason: *open
      evidence: *ranges
    - where: {label: ar2, output: order_reduction_pct}
      verdict: consistent
      within: 0.16
      reason: *open
      evidence: *ranges
    - where: {label: ar1_-0.9, output: order_reduction_pct}
      verdict: consistent
      expect: 7.4
      within: 1.2
      reason: >-
        The distributions that match the OUT cells give about 6.2 to 8.5. The printed 3.57 follows from
        the rounded 0.28 and 0.27, which allow anything from 0 to 7.0.
      evidence: *ranges
