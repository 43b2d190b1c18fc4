name: capacitated/fig1
title: "Rossi, Chen and Tarim, Figure 1: (K, B)-convexity (i) of G"
caption: >-
  Example 1, period 1: Poisson demand with means 20, 40, 60 and 40; fixed cost K = 100, holding cost 1,
  shortage cost 10, capacity B = 65. For B levels after any x, K + G stays above the tangent at x. The x
  drawn is our choice. G(y) is the expected cost from stock y after ordering.
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10, capacity: 65, curve_levels: [-150, 300]}
derive: capacitated.tangent
labels: {raised: K + G, tangent: tangent at x}
plot:
  table: curves
  where: {period: 1}
  x: level
  y: g
  label: G
  xlim: [0, 200]
  xlabel: Inventory level y
  ylabel: G(y)
  also: [{table: tangent, x: level, y: [raised, tangent]}]
printed:
  derive: capacitated.theorem1_claims
  table: claims
  file: fig1.claims.csv
  explain:
    reason: Definitions 2 and 3 are checked in every period of Example 1, on the levels from -150 to 300.
