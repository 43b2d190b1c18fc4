name: capacitated/fig11
title: "Rossi, Chen and Tarim, Figure 11: the optimal policy in Shaoxiang's example"
caption: >-
  Example 5, period 1 of 20: demand 6 or 7; fixed cost 22, capacity 9, unit and holding costs 1,
  shortage cost 10, discount factor 0.9. G(y) is the expected cost from stock y after ordering, with the
  unit cost of y. Each s is a reorder point, and each S its order-up-to level. S* minimises G.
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
derive: capacitated.policy_marks
labels: {level: Inventory level y, g: G(y), order: Optimal order Q}
layout: {columns: 1}
plot:
  - table: curves
    where: {period: 1}
    x: level
    y: g
    xlim: [-5, 50]
    ylim: [180, 340]
    also:
      - {table: marks, x: level, y: g, kind: points, annotate: mark}
  - {table: curves, where: {period: 1}, x: level, y: order, kind: step, xlim: [-5, 50]}
printed:
  derive: capacitated.fig11_claims
  table: claims
  file: fig11.claims.csv
  explain:
    where: {claim: The continuous order property holds}
    reason: The end of Section 5, about the example of Appendix C.
