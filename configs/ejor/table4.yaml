name: ejor/table4
title: "Wang, Disney and Ponte, Table 4: order variance by each method"
caption: >-
  Forbidden returns, with i.i.d. normal demand of mean 1.5 and sd 1. The printed times are those of
  the authors' machine, so they are not compared.
model: constrained_orders
seed: 1
params: {constraint: forbidden_returns, mean: 1.5, sd: 1}
cases:
  - {label: exact, method: exact}
  - {label: benchmark, method: convolution, points: 100000, terms: 30}
  - {label: TGC, method: tgc, terms: 100}
  - {label: simulation, method: simulation, periods: 6400000}
  - {label: convolution, method: convolution, points: 100000, terms: 5}
  - {label: TD, method: td}
  - {label: SRK, method: srk}
derive: ejor.table4
labels: {entry: method, order_var: order variance}
pivot: {table: variances, rows: entry, values: order_var, digits: 6}
printed:
  table: variances
  file: table4.printed.csv
  periods: 6400000
  explain:
    - where: {entry: benchmark}
      verdict: rounding
      within: 0.0001  # one in the last printed digit
      reason: >-
        The paper computes this on a grid of 100,000 points, whose range it does not give. The true
        0.895834 is 0.000016 short of rounding up, and half a step of such a grid can move it that far.
      evidence: tests/papers/test_ejor.py::test_table4_benchmark_can_round_either_way_on_its_grid
