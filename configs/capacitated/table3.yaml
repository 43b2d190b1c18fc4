name: capacitated/table3
title: "Rossi, Chen and Tarim, Table 3: a policy that starts and stops ordering"
caption: >-
  Example 3, period 1: the demands of Table 2; fixed cost 250, capacity 41, holding cost 1, shortage
  cost 26.
  x is the starting inventory level.
model: lot_sizing
params:
  pmfs:
    - {34: 0.018, 159: 0.888, 281: 0.046, 286: 0.048}
    - {14: 0.028, 223: 0.271, 225: 0.170, 232: 0.531}
    - {5: 0.041, 64: 0.027, 115: 0.889, 171: 0.043}
    - {35: 0.069, 48: 0.008, 145: 0.019, 210: 0.904}
  fixed_cost: 250
  capacity: 41
  holding_cost: 1
  shortage_cost: 26
  curve_levels: [593, 619]
labels: {level: {math: x}, order: Optimal order quantity}
pivot: {table: curves, where: {period: 1}, rows: output, columns: level, values: order}
figure: {notes: false}
printed: {table: curves, where: {period: 1}, file: table3.printed.csv, keys: level}
