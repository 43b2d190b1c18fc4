name: studies/unreliable_supply
title: What random yield and disruptions do to the best level and the best gain
caption: >-
  Normal demand with mean 100 and sd 20, a lead time of 3, a holding cost of 1 and a backlog cost of 9. On
  average 80% of an order arrives, and none is negative. A disruption lasts 4 periods on average. The level and
  the gain are searched together, in steps of 5 and 0.05, and the lead time's mean demand is 300.
model: simulation
params:
  mean: 100
  sd: 20
  lead_time: 3
  constraint: forbidden_returns
  yield_mean: 0.8
  holding_cost: 1
  shortage_cost: 9
  periods: 110000
cases:
  - {label: Never}
  - {label: 7% of periods, disruption_probability: 0.02, recovery_probability: 0.25}
  - {label: 14% of periods, disruption_probability: 0.04, recovery_probability: 0.25}
sweep:
  yield_cv: [0, 0.2, 0.4]
optimise:
  minimise: cost
  over:
    order_up_to: {from: 300, to: 600, step: 5}
    gain: {from: 0.6, to: 1.4, step: 0.05}
labels:
  label: Supplier down
  yield_cv: Yield's cv
  order_up_to: Best level
  gain: Best gain
  cost: Cost a period
pivot: {rows: [output, label], columns: yield_cv, values: [order_up_to, gain, cost], digits: 3}
layout: {columns: 3}
plot: {x: yield_cv, y: [order_up_to, gain, cost], series: label, panels: output}
