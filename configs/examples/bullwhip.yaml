name: examples/bullwhip
title: Bullwhip against lead time, for three forecasts
caption: >-
  AR(1) demand with coefficient 0.6. The smoothing and the moving average use data of the same
  average age. Only the MMSE forecast's bullwhip levels off.
model: simulation
seed: 1
params: {mean: 100, sd: 20, ar: 0.6, alpha: 0.2, window: 9}
sweep:
  forecast: [mmse, smoothing, moving_average]
  lead_time: {from: 1, to: 10}
baseline: {forecast: mmse}
labels: {mmse: MMSE, moving_average: moving average}
plot: {x: lead_time, y: [bullwhip, inventory_ratio], series: forecast, panels: output}
pivot: {rows: lead_time, columns: forecast, values: bullwhip}
