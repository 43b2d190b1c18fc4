name: capacitated/fig5
title: "Rossi, Chen and Tarim, Figure 5: G under four capacities"
caption: >-
  Example 1, period 1: Poisson demand with means 20, 40, 60 and 40; fixed cost 100, holding cost 1,
  shortage cost 10, capacity B. G(y) is the expected cost from stock y after ordering.
model: lot_sizing
params: {means: [20, 40, 60, 40], fixed_cost: 100, holding_cost: 1, shortage_cost: 10, curve_levels: [0, 200]}
cases:
  - {label: B = 35, capacity: 35}
  - {label: B = 65, capacity: 65}
  - {label: B = 71, capacity: 71}
  - {label: no capacity}
tables: policy
labels: {no capacity: B = ∞}
plot:
  {table: curves, where: {period: 1}, x: level, y: g, series: label, xlabel: Inventory level y,
   ylabel: G(y), ylim: [200, 900]}
printed:
  derive: capacitated.fig5_claims
  table: claims
  file: fig5.claims.csv
  explain:
    - where: {claim: With no capacity there is one pair a period}
      reason: Corollary 4. "No capacity" is the paper's B = ∞, where an order may be of any size.
    - where: {claim: "With no capacity, S minimises G"}
      reason: Section 2, for B = ∞.
