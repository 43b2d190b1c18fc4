model: simulation
params: {lead_time: 3, safety_stock: 8, holding_cost: 1, shortage_cost: 9, forecast: mmse}
cases:
  - {label: seasons, demand: poisson, mean: 6, seasonal_factors: [0.5, 1, 1.5]}
  - {label: regimes, demand: markov, state_means: [2, 10], transitions: [[0.9, 0.1], [0.1, 0.9]]}
  - {label: inarma, demand: inar, mean: 6, ar: 0.3, ma: 0.5, supply: rush, rush_below: 0}
  - {label: constant, mean: 6, sd: 0, yield_mean: 0.8, yield_cv: 0.2, disruption_probability: 0.1,
     recovery_probability: 0.5}
precision: {cost: 0.05}
baseline: seasons
pivot: {rows: label, columns: output, values: [cost, cost_diff_pct], errors: interval}
