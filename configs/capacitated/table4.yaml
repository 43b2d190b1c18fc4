name: capacitated/table4
title: "Rossi, Chen and Tarim, Table 4: the modified (s, S) policy"
caption: "Example 1: Poisson demand with means 20, 40, 60 and 40; K = 100, h = 1, p = 10."
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10}
sweep:
  capacity: [35, 65, 71]
derive: capacitated.last_pairs
tables: policy
labels: {reorder_point: s, order_up_to: S, capacity: B, gap_pct: optimality gap (%)}
pivot:
  - {table: modified, rows: period, columns: [capacity, output], values: [reorder_point, order_up_to]}
  - {rows: output, columns: capacity, values: gap_pct, digits: 5}
printed:
  - {table: modified, file: table4.printed.csv, keys: [capacity, period]}
  - file: table4.gaps.csv
    explain:
      verdict: consistent
      within: 0.01
      reason: >-
        Section 7.2 estimates costs by simulation to within 0.01%, and we take these gaps to be such
        estimates. Their sample is not given. Ours are exact.
