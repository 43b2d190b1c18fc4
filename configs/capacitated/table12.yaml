name: capacitated/table12
title: "Rossi, Chen and Tarim, Table 12: Shaoxiang's policy as (s, S) pairs"
caption: >-
  Example 5, period 1 of 20: demand 6 or 7; fixed cost 22, capacity 9, unit and holding costs 1,
  shortage cost 10, discount factor 0.9. Periods 2 to 16 are the same. At a stock of at most s, order
  towards S, as far as the capacity allows; the first such pair k applies.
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
labels: {reorder_point: {math: s_k}, order_up_to: {math: S_k}, pair: {math: k}}
pivot: {table: policy, where: {period: 1}, rows: pair, values: [reorder_point, order_up_to]}
printed: {table: policy, where: {period: 1}, file: table12.printed.csv, keys: pair}
