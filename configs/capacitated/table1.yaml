name: capacitated/table1
title: "Rossi, Chen and Tarim, Table 1: the optimal (s, S) pairs"
caption: "Example 1: Poisson demand with means 20, 40, 60 and 40; K = 100, h = 1, p = 10."
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10}
cases:
  - {label: B = 35, capacity: 35}
  - {label: B = 65, capacity: 65}
  - {label: B = 71, capacity: 71}
  - {label: no capacity}
labels: {reorder_point: s, order_up_to: S, pair: k, capacity: B, no capacity: B = ∞}
pivot: {table: policy, rows: [period, pair], columns: [label, output], values: [reorder_point, order_up_to]}
printed:
  - {table: policy, file: table1.printed.csv, keys: [label, period, pair]}
  - derive: capacitated.table1_claims
    table: claims
    file: table1.claims.csv
    explain: {reason: "Table 1's caption, for all four capacities."}
