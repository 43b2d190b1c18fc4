name: ejor/table3
title: "Wang, Disney and Ponte, Table 3: the shape of the inventory distribution"
caption: Normal demand with mean 5 and sd 5; S = 10, s = 8, capacity 10, lead time 1.
model: constrained_orders
params: {mean: 5, sd: 5, order_up_to: 10, moq: 2, capacity: 10}
sweep:
  constraint: [none, forbidden_returns, moq, capacity]
labels:
  none: No constraint
  forbidden_returns: Forbidden returns
  moq: Minimum order
  capacity: Capacity
  sd: standard deviation
  density_at_mode: density at mode
pivot: {table: statistics, rows: output, columns: constraint, digits: 4}
printed:
  table: statistics
  file: table3.printed.csv
  decimals: 2
  explain:
    - where: {output: mode, constraint: forbidden_returns}
      verdict: erratum
      error: peaks
      expect: 5.395
      reason: &flat >-
        The density is flat near its peak, and the printed mode misses it by 0.07 to 0.08.
        Iterating the paper's own convolution on a fine grid gives our mode.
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
      reason: The peak is 0.0763, which rounds to 0.076.
      evidence: *iteration
