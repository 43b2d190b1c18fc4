name: lost_sales/fig5
title: "Disney, Ponte and Wang, Figure 5: inventory cover and fill rate under exponential smoothing"
caption: Normal demand with mean 100 and sd 30. Orders may be negative.
model: lost_sales
params: {mean: 100, sd: 30}
sweep:
  safety_factor: [0, 0.5, 1, 2]
  alpha: {from: 0, to: 1, step: 0.02}
labels:
  safety_factor: δ
  alpha: Smoothing constant α
  cover: Inventory cover τ
  fill_rate: Fill rate β
plot: {x: alpha, y: [cover, fill_rate], series: safety_factor, panels: output}
printed:
  derive: [lost_sales.fig5_claims, lost_sales.statements]
  table: statements
  kind: claim
  file: fig5.claims.csv
