name: capacitated/fig7
title: "Rossi, Chen and Tarim, Figure 7: the levels that order form two intervals"
caption: >-
  Example 3, period 1: the demands of Table 2; fixed cost 250, capacity 41, holding cost 1, shortage
  cost 26. C(x) is the least expected cost from stock x, and G(x) - vx is the cost with no order now.
  Their difference is negative where an order pays. s is the first level that does not order, and s′ the
  last that does.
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
  curve_levels: [590, 625]
derive: capacitated.lemma7
plot:
  table: curves
  where: {period: 1}
  x: level
  y: v
  xlabel: Inventory level x
  ylabel: C(x) - (G(x) - vx)
  reference_lines: [{x: 602, label: s = 602}, {x: 618, label: s′ = 618}]
figure: {notes: false}
printed:
  derive: capacitated.continuity_claims
  table: claims
  file: fig7.claims.csv
  explain:
    reason: Section 6, which gives Example 3 as a counterexample to this property.
