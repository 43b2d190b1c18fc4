name: lost_sales/fig3
title: "Disney, Ponte and Wang, Figure 3: bullwhip and inventory variance under exponential smoothing"
caption: Normal demand with mean 100 and sd 30. Orders may be negative. The vertical scales are logarithmic.
model: lost_sales
params: {mean: 100, sd: 30}
sweep:
  safety_factor: [0, 0.5, 1, 2, 10]
  alpha: {from: 0, to: 1, step: 0.01}
labels:
  safety_factor: δ
  alpha: Smoothing constant α
  bullwhip: Bullwhip BW
  inventory_ratio: Inventory variance ratio IVR
plot:
  x: alpha
  y: [bullwhip, inventory_ratio]
  series: safety_factor
  panels: output
  yscale: log
  ylim: [0.2, 300]
printed:
  derive: [lost_sales.fig3_claims, lost_sales.statements]
  table: statements
  kind: claim
  file: fig3.claims.csv
  explain:
    where: {claim: Bullwhip at δ = 2 and α = 0.2 is about this (Section 6)}
    verdict: erratum
    error: bullwhip
    expect: "2.60"
    reason: The paper's own eq. 62 gives 2.60, and so does simulation.
    evidence: tests/papers/test_lost_sales.py::test_fig3_bullwhip_by_simulation
