name: benchmarks/boettcher
title: "Böttcher, Asikis and Fragkos (2023): the optimal cost with two suppliers"
caption: >-
  Backlog, demand uniform on 0 to 4, h = 5 and p = 495. Our lead times are theirs plus 1, and the
  expedited one is 1. The printed values are from the authors' data, and not from the paper's text.
  We have none for a lead time of 4 and a premium of 5.
model: optimal_ordering
params:
  pmf: {0: 0.2, 1: 0.2, 2: 0.2, 3: 0.2, 4: 0.2}
  holding_cost: 5
  shortage_cost: 495
  expedited_lead_time: 1
sweep:
  lead_time: [3, 4]
  expedited_cost: [5, 10, 20]
labels: {expedited_cost: Premium}
pivot: {rows: lead_time, columns: expedited_cost, values: cost, digits: 4}
printed:
  file: boettcher.printed.csv
  keys: [lead_time, expedited_cost]
  explain:
    verdict: consistent
    within: 0.004
    reason: >-
      The print is the last iterate of a value iteration that was still falling, and ours is the limit,
      0.002 to 0.003 lower.
    evidence: tests/papers/test_benchmarks.py::test_the_last_iterates_lie_just_above_the_optimum
