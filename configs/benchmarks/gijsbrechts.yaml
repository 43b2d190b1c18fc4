name: benchmarks/gijsbrechts
title: "Gijsbrechts et al. (2022): four policies' gaps to the optimum with two suppliers, in percent"
caption: >-
  Backlog, demand uniform on 0 to 4, h = 5 and p = 495. Our lead times are theirs plus 1, and the
  expedited one is 1. A unit costs 100 before any premium, so the gaps' base includes 200 a period that
  no policy avoids. The printed values are second-hand.
model: optimal_ordering
params:
  pmf: {0: 0.2, 1: 0.2, 2: 0.2, 3: 0.2, 4: 0.2}
  holding_cost: 5
  shortage_cost: 495
  expedited_lead_time: 1
sweep:
  lead_time: [3, 4, 5]
  expedited_cost: [5, 10]
  policy: [capped_dual_index, dual_index, single_index, base_surge]
derive: benchmarks.gap_with_purchases
labels:
  expedited_cost: Premium
  gap_with_purchases_pct: Gap with purchases (%)
  capped_dual_index: Capped dual index
  dual_index: Dual index
  single_index: Single index
  base_surge: Base-surge
pivot: {rows: [lead_time, expedited_cost], columns: policy, values: gap_with_purchases_pct, digits: 2}
printed:
  file: gijsbrechts.printed.csv
  keys: [lead_time, expedited_cost, policy]
  explain:
    - where: {lead_time: 5, expedited_cost: 10, policy: base_surge}
      verdict: rounding
      expect: 0.585
      reason: The gap is 0.585 to three decimals, on the boundary between 0.58 and 0.59.
    - where: {lead_time: 3, expedited_cost: 5, policy: [capped_dual_index, dual_index, single_index]}
      verdict: unexplained
      within: 0.008
      reason: >-
        Ours are under 0.008 above the print. An optimum 0.003% higher than ours would give all four
        gaps in this row, but we do not have the authors' optimum.
      evidence: tests/papers/test_benchmarks.py::test_a_slightly_higher_optimum_gives_the_row_that_misses
