name: capacitated/fig6
title: "Rossi, Chen and Tarim, Figure 6: the optimal policy when B = 65"
caption: >-
  Example 1, period 1: Poisson demand with means 20, 40, 60 and 40; fixed cost 100, holding cost 1,
  shortage cost 10, capacity B. Each s is a reorder point, and each S its order-up-to level. G(y) is the
  expected cost from stock y after ordering.
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10, capacity: 65, curve_levels: [-50, 150]}
tables: policy
derive: capacitated.policy_marks
labels: {level: Inventory level y, g: G(y), order: Optimal order Q}
layout: {columns: 1}
plot:
  - table: curves
    where: {period: 1}
    x: level
    y: g
    xlim: [-50, 110]
    ylim: [270, 470]
    also:
      - {table: marks, x: level, y: g, kind: points, annotate: mark}
  - table: curves
    where: {period: 1}
    x: level
    y: order
    kind: step
    xlim: [-50, 110]
    ylim: [-3, 80]
    also:
      - {table: marks, x: level, y: order, kind: points, annotate: mark}
printed:
  derive: capacitated.policy_claims
  table: claims
  file: fig6.claims.csv
  explain:
    reason: Appendix A, case 1.
