name: capacitated/fig10
title: "Rossi, Chen and Tarim, Figure 10: a local minimum that is never ordered up to"
caption: >-
  Example 4: fixed cost 494, capacity 128, holding cost 1, shortage cost 15. The paper counts the
  periods left, so its G6 is period 7 of 12. An order that cannot pass b1 stops at Ŝ, which costs less
  than S. G(y) is the expected cost from stock y after ordering.
model: lot_sizing
params:
  means: [151, 152, 58, 78, 134, 13, 22, 161, 43, 55, 110, 37]
  fixed_cost: 494
  capacity: 128
  holding_cost: 1
  shortage_cost: 15
  curve_levels: [60, 145]
derive: [capacitated.envelope, capacitated.fig10_marks]
labels: {g: G, envelope: quasiconvex envelope}
plot:
  table: curves
  where: {period: 7}
  x: level
  y: [g, envelope]
  xlim: [60, 145]
  ylim: [1700, 1800]
  xlabel: Inventory level y
  ylabel: G(y)
  also: [{table: marks, x: level, y: g, kind: points, annotate: mark}]
printed:
  derive: capacitated.fig10_claims
  table: claims
  file: fig10.claims.csv
  explain:
    reason: Appendix B, where the first local minimum is Ŝ and the second is S.
