name: capacitated/fig3
title: "Rossi, Chen and Tarim, Figure 3: the levels that order form one interval"
caption: >-
  Example 1, period 1: Poisson demand with means 20, 40, 60 and 40; fixed cost K = 100, holding cost 1,
  shortage cost 10, capacity B = 65. C(x) is the least expected cost from stock x, and G(x) - vx is the
  cost with no order now. Their difference is negative where an order pays.
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10, capacity: 65, curve_levels: [-40, 60]}
derive: [capacitated.lemma7, capacitated.continuity_claims]
plot:
  table: curves
  where: {period: 1}
  x: level
  y: v
  xlabel: Inventory level x
  ylabel: C(x) - (G(x) - vx)
printed: {derive: capacitated.lemma7_claims, table: lemma7, kind: claim, file: fig3.claims.csv}
