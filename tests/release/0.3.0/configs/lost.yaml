title: Lost sales
caption: Stored in every format.
model: lost_sales
params: {mean: 100, sd: 30, holding_cost: 1, shortage_cost: 9}
sweep: {safety_factor: [0, 0.3]}
tables: [atom]
best: {maximise: fill_rate}
pivot: {table: cases, where: {safety_factor: [0, 0.3]}, rows: safety_factor, values: [fill_rate, cost]}
plot: {x: safety_factor, y: fill_rate, kind: bar}
