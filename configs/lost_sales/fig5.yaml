name: lost_sales/fig5
title: "Disney, Ponte and Wang, Figure 5: inventory cover and fill rate under exponential smoothing"
caption: >-
  Cover τ is mean stock over mean demand, and β is the share of demand that is met. Demand is normal, with
  mean 100 and sd 30. The order-up-to level is 1 + δ times the forecast. Negative orders are returns.
model: lost_sales
params: {mean: 100, sd: 30}
sweep:
  safety_factor: [0, 0.5, 1, 2]
  alpha: {from: 0, to: 1, step: 0.02}
labels:
  safety_factor: δ
  alpha: α
  cover: Inventory cover τ
  fill_rate: Fill rate β
plot: {x: alpha, y: [cover, fill_rate], series: safety_factor, panels: output, xlabel: Smoothing constant α}
figure: {notes: false}
printed:
  derive: [lost_sales.fig5_claims, lost_sales.statements, lost_sales.fig5_sizes]
  table: statements
  kind: claim
  file: fig5.claims.csv
  explain:
    where: {claim: "At δ ≤ 0.5, a small rise in α cuts the fill rate considerably (Section 4.2.3)"}
    verdict: unexplained
    reason: >-
      The paper gives no number, and we take a considerable cut as one percentage point. From α = 0 to
      0.2 the cut is 0.65 points at δ = 0, and 0.41 at δ = 0.5.
    evidence: tests/papers/test_lost_sales.py::test_a_little_smoothing_costs_under_a_point_of_fill_rate
