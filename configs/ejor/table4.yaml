name: ejor/table4
title: "Wang, Disney and Ponte, Table 4: the accuracy and speed of each method"
caption: >-
  Forbidden returns, with i.i.d. normal demand of mean 1.5 and sd 1. The benchmark and the convolution
  sum 30 and 5 terms on 100,000 points. TGC is truncated Gaussian convolution, TD truncated demand,
  and SRK Schneider, Rinks and Kelle's formula. The simulation has 6.4 million periods, and is printed
  as (0.8950, 0.8968). The exact method is not in the paper. Our times were recorded on one core of
  an AMD EPYC, and are not measured by this run.
model: constrained_orders
seed: 1
params: {constraint: forbidden_returns, mean: 1.5, sd: 1}
# `seconds` is a record of experiments/benchmark_ejor_table4.py, so that every run gives one table.
cases:
  - label: benchmark
    method: convolution
    points: 100000
    terms: 30
    tags: {seconds: "0.13", printed_seconds: "43.66"}
  - label: TGC
    method: tgc
    terms: 100
    tags: {seconds: "0.0017", printed_seconds: "0.17"}
  - label: simulation
    method: simulation
    periods: 6400000
    tags: {seconds: "0.054", printed_seconds: "5.78"}
  - label: convolution
    method: convolution
    points: 100000
    terms: 5
    tags: {seconds: "0.045", printed_seconds: "5.52"}
  - label: TD
    method: td
    tags: {seconds: "0.000005", printed_seconds: "0.01"}
  - label: SRK
    method: srk
    tags: {seconds: "0.0000005", printed_seconds: "0.003"}
  - label: exact
    method: exact
    tags: {seconds: "0.0005"}
labels:
  benchmark: Benchmark
  simulation: Simulation
  convolution: Convolution
  exact: Exact
  order_var: Order variance
  seconds: Seconds, ours
  printed_seconds: Seconds, printed
pivot: {rows: output, columns: label, values: [order_var, seconds, printed_seconds], errors: interval}
figure: {notes: false}
printed:
  - file: table4.printed.csv
    explain:
      where: {label: benchmark}
      verdict: rounding
      within: 0.0001  # one in the last printed digit
      reason: The true value is 0.895834, and half a step of the paper's grid can round it up.
      evidence: tests/papers/test_ejor.py::test_table4_benchmark_can_round_either_way_on_its_grid
  - {derive: ejor.table4, table: variances, file: table4.interval.csv, periods: 6400000}
  - {derive: ejor.table4_claims, table: claims, file: table4.claims.csv}
