name: examples/chain_bullwhip
title: How bullwhip grows over four stages, under each of the five papers' effects
caption: TODO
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
labels: {label: Effect}
plot: {table: stages, x: stage, y: bullwhip, series: label, panels: share_demand, yscale: log}
pivot: {table: stages, rows: [share_demand, label], columns: stage, values: [bullwhip], digits: 2}
