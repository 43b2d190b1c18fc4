name: studies/variance_frontier
title: The frontier between bullwhip and inventory variance
caption: >-
  Each curve follows the gain from 0.1, at its left end, to 1, which is the order-up-to policy. The lead time is 3, and
  both ratios are over the variance of demand. Smoothing has α = 0.2, the moving average 9 periods, and
  the damped trend α = -0.3, β = -0.75 and φ = 0.6. In (a) the conditional mean is the constant.
model: linear_system
params: {mean: 100, sd: 10, lead_time: 3}
cases:
  - {label: Conditional mean, forecast: mmse}
  - {label: Constant, forecast: constant}
  - {label: Exponential smoothing, forecast: smoothing, alpha: 0.2}
  - {label: Moving average, forecast: moving_average, window: 9}
  - {label: Damped trend, forecast: damped_trend, alpha: -0.3, beta: -0.75, damping: 0.6}
sweep:
  ar: [0, 0.7]
  gain: {from: 0.1, to: 1, step: 0.1}
labels:
  label: Forecast
  ar: Autocorrelation
  bullwhip: Bullwhip
  inventory_ratio: Inventory ratio
pivot:
  where: {gain: [0.2, 0.5, 1]}
  rows: [ar, label]
  columns: [output, gain]
  values: [bullwhip, inventory_ratio]
  digits: 3
plot: {x: bullwhip, y: inventory_ratio, series: label, panels: ar, share_y: false, yscale: log, reference_lines: [{x: 1}]}
