title: "Rossi, Chen and Tarim, Table 4"
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10}
sweep: {capacity: [65, 71]}
derive: [capacitated.last_pairs]
tables: policy
plot: {table: modified, x: period, y: order_up_to, series: capacity, kind: stem}
printed: {table: modified, file: lots.printed.csv, keys: [capacity, period]}
