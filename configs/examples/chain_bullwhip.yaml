name: examples/chain_bullwhip
title: Bullwhip over four stages, under each of the five papers' effects
caption: >-
  Stage 1 meets a normal demand of 100 ± 20. Every stage orders up to a smoothed forecast (α = 0.1) over
  a lead time of 3, and both ratios are over the variance of the customers' demand. In the plain chain each stage
  multiplies bullwhip by 1.7, to 8.4 at the fourth; sharing demand cuts that to 4.9. A capacity of 1.2
  times mean demand does more than sharing does: it gives 2.8, or 2.1 with both. A minimum order of the
  same size gives 22 at once and 32 at the top, and sharing takes off only a sixth, since batching is
  not a matter of forecasts. Whole orders for Poisson demand with mean 1 add rounding at every stage:
  9.5, or 7.2 if shared. Lost sales hide the peaks of demand, and lower bullwhip by about 9% throughout.
  Crossover, with lead times of 1 or 5, changes no order, because this policy looks only at the
  position. Its line lies on the plain one, and its cost is in the stock, whose variance at stage 1 is
  11 times as large.
model: supply_chain
params: {stages: 4, mean: 100, sd: 20, forecast: smoothing, alpha: 0.1, lead_time: 3,
  safety_stock: 50, periods: 400000}
cases:
  - {label: plain}
  - {label: capacity, constraint: capacity, capacity: 120}
  - {label: minimum order, constraint: moq, moq: 120}
  - {label: whole numbers, demand: poisson, mean: 1, sd: null, safety_stock: 2, pack: 1}
  - {label: crossover, lead_time: {1: 0.5, 5: 0.5}}
  - {label: lost sales, lost_sales: true, censored: true}
sweep: {share_demand: [false, true]}
labels: {label: Effect, share_demand: Demand shared}
plot: {table: stages, x: stage, y: [bullwhip, inventory_ratio], series: label,
  panels: [output, share_demand], yscale: log}
pivot: {table: stages, rows: [share_demand, label], columns: stage, values: bullwhip, digits: 3}
