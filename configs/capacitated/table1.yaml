name: capacitated/table1
title: "Rossi, Chen and Tarim, Table 1: the optimal (s, S) pairs"
caption: >-
  Example 1: Poisson demand with means 20, 40, 60 and 40; fixed cost 100, holding cost 1, shortage cost
  10, capacity B. At a stock of at most s, order towards S, as far as the capacity allows; the first
  such pair k applies.
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10}
cases:
  - {label: B = 35, capacity: 35}
  - {label: B = 65, capacity: 65}
  - {label: B = 71, capacity: 71}
  - {label: no capacity}
labels: {reorder_point: {math: s_k}, order_up_to: {math: S_k}, pair: {math: k}, period: Period, capacity: B, no capacity: B = ∞}
pivot: {table: policy, rows: [period, pair], columns: [label, output], values: [reorder_point, order_up_to]}
printed:
  - {table: policy, file: table1.printed.csv, keys: [label, period, pair]}
  - derive: capacitated.table1_claims
    table: claims
    file: table1.claims.csv
    explain: {reason: "Table 1's caption, for all four capacities."}
