name: iesm/table4
title: "Wang and Disney, Table IV: the optimal gain under a fitted real-life lead time"
caption: >-
  OUT is the order-up-to policy, and POUT the proportional one, whose gain 1 − λ* gives the least
  inventory variance. Σii and Σoo are the variances of inventory and orders.
  Demand has mean 5, and noise of standard deviation 1. The lead times are unpublished, so ours are
  fitted to this table.
model: order_crossover
params:
  mean: 5
  noise_sd: 1
  # Fitted by experiments/fit_iesm_lead_times.py.
  lead_time: {1: 0.00471204, 2: 0.06640317, 3: 0.49252842, 4: 0.34541213,
              5: 0.07732254, 6: 0.00729427, 9: 0.00632743}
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
  label: Demand type
  out_inventory_var: ["OUT\n", {math: '\Sigma_{ii}'}]
  out_order_var: ["OUT\n", {math: '\Sigma_{oo}'}]
  pout_gain: ["POUT\n", {math: '1 - \lambda^*'}]
  pout_inventory_var: ["POUT\n", {math: '\Sigma_{ii}'}]
  pout_order_var: ["POUT\n", {math: '\Sigma_{oo}'}]
  inventory_reduction_pct: [{math: '\Sigma_{ii}'}, " reduction (%)"]
  order_reduction_pct: [{math: '\Sigma_{oo}'}, " reduction (%)"]
  iid: i.i.d.
  ar1_0.6: AR(1), φ = 0.6
  ar1_-0.9: AR(1), φ = −0.9
  ar2: AR(2), φ = 0.6, −0.9
  arma11: ARMA(1,1), φ = 0.6, θ = −0.9
pivot: {table: policies, rows: label}
figure: {notes: false}  # The paper allows negative demand, which is all that the notes say.
printed:
  table: policies
  file: table4.printed.csv
  keys: label
  decimals: 2
  explain:
    - where: {label: iid, output: pout_gain}
      verdict: erratum
      error: gain
      expect: "0.914"
      reason: That gain allows a reduction of 15.67% at most, and the printed 15.87% needs 0.914.
      evidence: tests/papers/test_iesm.py::test_table4_gain_and_reduction_contradict_each_other
    - where: {output: [out_inventory_var, out_order_var, pout_gain, pout_inventory_var, pout_order_var]}
      verdict: fitted
      within: 0.0062
      reason: Ours are all within 0.0062 of these.
      evidence: tests/papers/test_iesm.py::test_table4_lead_times_are_the_best_fit_nearby
    - where: {label: ar1_-0.9, output: order_reduction_pct}
      verdict: rounding
      expect: "6.41"
      reason: That follows from the rounded 0.28 and 0.27, which allow anything from 0 to 7.0.
      evidence: &reductions tests/papers/test_iesm.py::test_table4_reductions
    - where: {output: [inventory_reduction_pct, order_reduction_pct]}
      verdict: fitted
      within: 0.095  # This is the most that the fit's misses can move a reduction of inventory variance.
      reason: These are ratios of the fitted variances, so they are no evidence either.
      evidence: *reductions
