name: studies/lost_sales_constraints
title: Lost sales with a capacity, and with forbidden returns
caption: >-
  Normal demand with mean 100 and sd 30, and a lead time of 1. The order-up-to level is 1 + δ times the
  forecast, which is the mean in (a) and (b), and the last demand in (c) and (d). Bullwhip is the
  variance of orders over that of demand. Demand that is not lost is backlogged. Without a capacity,
  lost sales leave the fill rate as it was, so curves coincide in (b) and (d).
model: simulation
params: {mean: 100, sd: 30, periods: 500000}
parts:
  capacity:
    cases:
      - {label: Neither}
      - {label: Lost sales alone, lost_sales: true}
      - {label: Constraint alone, constraint: capacity, capacity: 110}
      - {label: Both, lost_sales: true, constraint: capacity, capacity: 110}
    sweep:
      safety_factor: {from: 0, to: 1, step: 0.1}
  returns:
    params: {forecast: smoothing, alpha: 1}
    cases:
      - {label: Neither}
      - {label: Lost sales alone, lost_sales: true}
      - {label: Constraint alone, constraint: forbidden_returns}
      - {label: Both, lost_sales: true, constraint: forbidden_returns}
    sweep:
      safety_factor: {from: 0, to: 1, step: 0.1}
labels:
  safety_factor: Safety factor δ
  part: Constraint
  bullwhip: Bullwhip
  fill_rate: Fill rate
  capacity: Capacity
  returns: Forbidden returns
pivot:
  where: {safety_factor: [0, 0.2, 0.5, 1]}
  rows: [output, part, safety_factor]
  columns: label
  values: [bullwhip, fill_rate]
  digits: 4
layout: {columns: 2}
plot:
  - {part: capacity, x: safety_factor, y: bullwhip, series: label, title: A capacity of 110, ylim: [0, 1.05]}
  - {part: capacity, x: safety_factor, y: fill_rate, series: label, title: A capacity of 110}
  - {part: returns, x: safety_factor, y: bullwhip, series: label, title: Forbidden returns, ylim: [0, null]}
  - {part: returns, x: safety_factor, y: fill_rate, series: label, title: Forbidden returns}
