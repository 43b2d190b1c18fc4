name: capacitated/table11
title: "Rossi, Chen and Tarim, Table 11: Shaoxiang's policy"
caption: >-
  Example 5, period 1 of 20: demand 6 or 7; fixed cost 22, capacity 9, unit and holding costs 1,
  shortage cost 10, discount factor 0.9.
  x is the starting inventory level.
model: lot_sizing
params:
  pmfs: [{6: 0.95, 7: 0.05}]
  horizon: 20
  fixed_cost: 22
  unit_cost: 1
  capacity: 9
  holding_cost: 1
  shortage_cost: 10
  discount: 0.9
  curve_levels: [-3, 7]
labels: {level: {math: x}, order: Optimal order quantity}
pivot: {table: curves, where: {period: 1}, rows: output, columns: level, values: order}
printed: {table: curves, where: {period: 1}, file: table11.printed.csv, keys: level}
