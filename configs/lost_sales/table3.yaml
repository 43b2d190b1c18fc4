name: lost_sales/table3
title: "Disney, Ponte and Wang, Table 3: the effects of partly observed demand and of smoothing"
caption: >-
  The paper's table is in words; a known mean gives its efficient frontier. β is the share of demand that
  is met, and τ is mean stock over mean demand. Demand is normal, with mean μ = 100 and sd 30. The
  order-up-to level is 1 + δ times μ, a lower constant η, or a forecast with smoothing constant α.
  Negative orders are returns.
model: lost_sales
params: {mean: 100, sd: 30}
parts:
  known:
    sweep:
      safety_factor: {from: -0.3, to: 1, step: 0.01}
  partial:
    sweep:
      forecast_ratio: [0.85, 0.7]
      safety_factor: {from: 0, to: 1, step: 0.2}
  smoothing:
    sweep:
      alpha: [0.2, 0.5, 1]
      safety_factor: {from: -0.3, to: 1, step: 0.05}
  # The linear system. At these costs, its cost is the mean stock on hand.
  backlog:
    model: simulation
    params: {holding_cost: 1, shortage_cost: 0, periods: 500000}
    sweep:
      safety_factor: [0, 0.2, 0.4]
labels:
  safety_factor: δ
  forecast_ratio: η/μ
  alpha: α
  cover: Inventory cover τ
  fill_rate: Fill rate β
  bullwhip: Bullwhip ratio
  inventory_ratio: Inventory variance ratio
  known: Known mean
  partial: Partly observed
  smoothing: Smoothing
pivot:
  title: At δ = 0.2
  where: {safety_factor: 0.2, part: [known, partial, smoothing]}
  rows: output
  columns: [part, forecast_ratio, alpha]
  values: [bullwhip, inventory_ratio, fill_rate, cover]
  digits: 3
plot:
  part: known
  x: cover
  y: fill_rate
  label: Known mean
  xlim: [0, 0.8]
  ylim: [0.75, 1.005]
  also:
    - {part: smoothing, x: cover, y: fill_rate, series: alpha}
    - {part: partial, x: cover, y: fill_rate, series: forecast_ratio, kind: points}
figure: {notes: false}
printed:
  derive: lost_sales.table3_claims
  table: claims
  file: table3.claims.csv
