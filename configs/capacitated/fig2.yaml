name: capacitated/fig2
title: "Rossi, Chen and Tarim, Figure 2: (K, B)-convexity (ii) of C"
caption: >-
  Example 1, period 1: Poisson demand with means 20, 40, 60 and 40; fixed cost K = 100, holding cost 1,
  shortage cost 10, capacity B = 65. Z runs from C(x - B) to K + C(x), and X from C(x) to K + C(x + a).
  The slope of X is at least that of Z. Our x is the last reorder point, and a is the order there. C(x)
  is the least expected cost from stock x.
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10, capacity: 65, curve_levels: [-150, 300]}
tables: policy
derive: capacitated.segments
plot:
  table: curves
  where: {period: 1}
  x: level
  y: cost
  label: C
  xlim: [-65, 150]
  xlabel: Inventory level x
  ylabel: C(x)
  also: [{table: segments, x: level, y: cost, series: segment}]
printed:
  derive: capacitated.theorem1_claims
  table: claims
  file: fig2.claims.csv
  explain:
    reason: Definitions 2 and 3 are checked in every period of Example 1, on the levels from -150 to 300.
