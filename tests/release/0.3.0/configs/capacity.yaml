name: paper/capacity
title: Service under a capacity limit
caption: A part of Table 5 of Wang, Disney and Ponte (2022).
model: constrained_orders
params: {constraint: capacity, capacity: 3, sd: 1, service_level: 0.9, conditioned: false}
sweep:
  method: [ltd, tgc]
  lead_time: [1, 5]
  mean: {from: 1, to: 2, step: 1}
  ar: [0, 0.5]
exclude: {lead_time: 5, mean: [1]}
derive: ejor.total_variance
baseline: {method: ltd}
labels: {ltd: LTD, tgc: TGC, lead_time: L, mean: μ}
pivot:
  title: Availability
  rows: [method, lead_time]
  columns: [mean, ar]
  values: availability
  digits: 4
printed:
  - file: capacity.printed.csv
    keys: [method, lead_time, mean, ar]
    explain:
      verdict: consistent
      reason: The print is simulated, over a run whose length the paper does not give.
  - {derive: ejor.table5_claims, table: claims, file: capacity.claims.csv}
