name: examples/lost_sales_lead_time
title: Lost sales with longer lead times
caption: >-
  Poisson demand with mean 5, holding cost 1 and shortage cost 9. As the lead time grows, the best
  level under lost sales falls further below the best under backlog.
model: simulation
seed: 1
params: {demand: poisson, mean: 5, holding_cost: 1, shortage_cost: 9, periods: 200000}
cases:
  - {label: lost sales, lost_sales: true}
  - {label: backlog, lost_sales: false}
sweep:
  lead_time: [1, 4, 8]
  safety_stock: {from: -4, to: 12, step: 1}
best: {minimise: cost, over: safety_stock}
plot: {x: safety_stock, y: [cost, fill_rate], series: label, panels: [output, lead_time]}
pivot: {rows: safety_stock, columns: [lead_time, label], values: cost}
