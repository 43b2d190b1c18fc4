name: iesm/table3
title: "Wang and Disney, Table III: the optimal gain under AR(2) demand"
caption: >-
  OUT is the order-up-to policy, and POUT the proportional one, whose gain 1 − λ* gives the least
  inventory variance. Σii and Σoo are the variances of inventory and orders.
  Demand has mean 5, coefficients 0.6 and −0.9, and noise of standard deviation 1.
model: order_crossover
params: {mean: 5, noise_sd: 1, ar: [0.6, -0.9]}
cases:
  - label: i
    lead_time: 1
    tags: {probabilities: "1"}
  - label: ii
    lead_time: {1: 0.5, 2: 0.5}
    tags: {probabilities: "0.5, 0.5"}
  - label: iii
    lead_time: {1: 0.1, 2: 0.8, 3: 0.1}
    tags: {probabilities: "0.1, 0.8, 0.1"}
  - label: iv
    lead_time: {1: 0.2, 2: 0.5, 3: 0.3}
    tags: {probabilities: "0.2, 0.5, 0.3"}
  - label: v
    lead_time: {1: 0.333333333333, 2: 0.333333333333, 3: 0.333333333333}
    tags: {probabilities: "1/3, 1/3, 1/3"}
  - label: vi
    lead_time: {1: 0.5, 3: 0.5}
    tags: {probabilities: "0.5, 0, 0.5"}
  - label: vii
    lead_time: {1: 0.05, 2: 0.45, 3: 0.45, 4: 0.05}
    tags: {probabilities: "0.05, 0.45, 0.45, 0.05"}
  - label: viii
    lead_time: {1: 0.2, 2: 0.3, 3: 0.3, 4: 0.2}
    tags: {probabilities: "0.2, 0.3, 0.3, 0.2"}
  - label: ix
    lead_time: {1: 0.25, 2: 0.25, 3: 0.25, 4: 0.25}
    tags: {probabilities: "1/4, 1/4, 1/4, 1/4"}
  - label: x
    lead_time: {1: 0.5, 4: 0.5}
    tags: {probabilities: "0.5, 0, 0, 0.5"}
sweep:
  gain: [1, optimal]
derive: iesm.policies
labels:
  label: No.
  out_inventory_var: ["OUT\n", {math: '\Sigma_{ii}'}]
  out_order_var: ["OUT\n", {math: '\Sigma_{oo}'}]
  pout_gain: ["POUT\n", {math: '1 - \lambda^*'}]
  pout_inventory_var: ["POUT\n", {math: '\Sigma_{ii}'}]
  pout_order_var: ["POUT\n", {math: '\Sigma_{oo}'}]
  inventory_reduction_pct: [{math: '\Sigma_{ii}'}, " reduction (%)"]
  order_reduction_pct: [{math: '\Sigma_{oo}'}, " reduction (%)"]
  probabilities: Chance of lead time 1, 2, …
pivot: {table: policies, rows: [label, probabilities]}
figure: {notes: false}  # The paper allows negative demand, which is all that the notes say.
printed:
  table: policies
  file: table3.printed.csv
  keys: label
  decimals: 2
  explain:
    # Rounding the variances a (OUT) and b (POUT) moves 100 (1 - b/a) by up to 0.5 (1 + b/a) / a,
    # and the reduction is itself rounded.
    - where: {label: [iv, v, vi, vii, viii, ix, x], output: inventory_reduction_pct}
      verdict: rounding
      within: 0.076
      reason: &rounded The paper's reductions follow from its rounded variances.
      evidence: &derived tests/papers/test_iesm.py::test_printed_reductions_come_from_rounded_cells
    - where: {label: [iii, iv, v, vii], output: order_reduction_pct}
      verdict: rounding
      within: 0.44
      reason: *rounded
      evidence: *derived
    - where: {label: [vi, viii, ix, x], output: order_reduction_pct}
      verdict: rounding
      within: 1.043
      reason: *rounded
      evidence: *derived
    - where: {label: ii, output: [out_order_var, pout_order_var]}
      verdict: erratum
      error: transposed
      expect: "4.72"
      reason: Two digits appear to have changed places.
      evidence: tests/papers/test_iesm.py::test_table3_case_ii_order_variance
    - where: {label: ix, output: pout_gain}
      verdict: rounding
      expect: "0.8450"
      reason: The gain is 0.8450, on the boundary between 0.84 and 0.85.
      evidence: tests/papers/test_iesm.py::test_table3_case_ix_gain_is_on_a_rounding_boundary
