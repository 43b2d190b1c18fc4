name: capacitated/table4
title: "Rossi, Chen and Tarim, Table 4: the modified (s, S) policy"
caption: >-
  Example 1: Poisson demand with means 20, 40, 60 and 40; fixed cost 100, holding cost 1, shortage cost
  10, capacity B. At a stock of at most s, order towards S, as far as the capacity allows. The gap is
  how much more this costs than the optimum.
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10}
sweep:
  capacity: [35, 65, 71]
derive: capacitated.last_pairs
tables: policy
labels: {reorder_point: {math: s_m}, order_up_to: {math: S_m}, capacity: B, period: Period, gap_pct: Optimality gap (%)}
pivot:
  - {table: modified, rows: period, columns: [capacity, output], values: [reorder_point, order_up_to]}
  - {rows: output, columns: capacity, values: gap_pct}
printed:
  - {table: modified, file: table4.printed.csv, keys: [capacity, period]}
  - file: table4.gaps.csv
    explain:
      verdict: consistent
      within: 0.01
      reason: >-
        Ours are exact. We take the printed gaps to be simulated to within 0.01, as in Section 7.2.
