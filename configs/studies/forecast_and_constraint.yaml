name: studies/forecast_and_constraint
title: A level that follows a forecast, under each order constraint
caption: >-
  Demand is normal, with mean 1, variance 1 and first-order autocorrelation φ. The lead time is 1, and
  the smoothing constant 0.2. The last row is the change in inventory variance from a constant level.
model: simulation
params: {mean: 1, sd: 1, moq: 2, capacity: 2.5, alpha: 0.2, periods: 2000000}
sweep:
  constraint: [none, forbidden_returns, moq, capacity]
  ar: {from: -0.6, to: 0.6, step: 0.2}
  forecast: [constant, mmse, smoothing]
baseline: {forecast: constant}
labels:
  none: No constraint
  forbidden_returns: No returns
  moq: Minimum 2
  capacity: Capacity 2.5
  constant: Constant level
  mmse: Conditional mean
  smoothing: Exponential smoothing
  ar: φ
  order_var_diff_pct: Orders
  inventory_var_diff_pct: Inventory
pivot:
  title: Change in variance from a constant level (%)
  where: {forecast: [mmse, smoothing], ar: [-0.6, 0.2, 0.6]}
  rows: [forecast, constraint]
  columns: [output, ar]
  values: [order_var_diff_pct, inventory_var_diff_pct]
  digits: 1
layout: {columns: 4}
plot:
  - {x: ar, y: order_var, series: forecast, panels: constraint, ylim: [0, null]}
  - {x: ar, y: inventory_var, series: forecast, panels: constraint, ylim: [0, null]}
  - {x: ar, y: inventory_var_diff_pct, series: forecast, panels: constraint, ylabel: Change (%)}
figure: {notes: false}
