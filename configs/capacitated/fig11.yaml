name: capacitated/fig11
title: "Rossi, Chen and Tarim, Figure 11: the optimal policy in Shaoxiang's example"
caption: "Example 5, period 1 of 20: demand 6 or 7; K = 22, B = 9, v = h = 1, p = 10, discount 0.9."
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
  curve_levels: [-5, 50]
tables: policy
labels: {level: Inventory level, g: G, order: Optimal order}
layout: {columns: 1}
plot:
  - {table: curves, where: {period: 1}, x: level, y: g}
  - {table: curves, where: {period: 1}, x: level, y: order, kind: step}
printed:
  derive: capacitated.fig11_claims
  table: claims
  file: fig11.claims.csv
  explain:
    where: {claim: The continuous order property holds}
    reason: The end of Section 5, about the example of Appendix C.
