name: ejor/table3
title: "Wang, Disney and Ponte, Table 3: the distribution of inventory"
caption: >-
  Normal demand with mean 5 and sd 5, an order-up-to level of 10 and a lead time of 1. Gaussian has no
  constraint, FR forbids returns, MOQ has a minimum order of 2, and CC a capacity of 10.
model: constrained_orders
params: {mean: 5, sd: 5, order_up_to: 10, moq: 2, capacity: 10}
sweep:
  constraint: [none, forbidden_returns, moq, capacity]
labels:
  none: Gaussian
  forbidden_returns: FR
  moq: MOQ
  capacity: CC
  sd: Standard deviation
  density_at_mode: Density at mode
pivot: {table: statistics, rows: output, columns: constraint}
figure: {notes: false}
printed:
  table: statistics
  file: table3.printed.csv
  decimals: 2
  explain:
    - where: {output: mode, constraint: forbidden_returns}
      verdict: erratum
      error: peaks
      expect: 5.395
      reason: &flat Iterating the paper's own convolution on a fine grid gives our value.
      evidence: &iteration tests/papers/test_ejor.py::test_table3_modes_and_peak_by_plain_iteration
    - where: {output: mode, constraint: moq}
      verdict: erratum
      error: peaks
      expect: 5.253
      reason: *flat
      evidence: *iteration
    - where: {output: mode, constraint: capacity}
      verdict: erratum
      error: peaks
      expect: 4.605
      reason: *flat
      evidence: *iteration
    - where: {output: density_at_mode, constraint: moq}
      verdict: erratum
      error: peaks
      expect: 0.0763
      reason: *flat
      evidence: *iteration
