name: studies/inarma_conjecture
title: Do ARMA's variance ratios carry over to INARMA demand?
caption: >-
  The order-up-to policy at a lead time of 1, with a mean demand of 1. Each demand stays with chance φ, and each
  arrival counts again with chance θ. The points simulate the conditional mean given past demands. The lines
  are exact: for ARMA with the same φ and θ, for the best linear forecast, and for the conditional mean of one
  who also sees the arrivals. Both ratios are over the variance of demand.
model: simulation
params: {demand: inar, mean: 1, forecast: mmse, lead_time: 1}
sweep:
  ar: [0, 0.5]
  ma: [0, 0.2, 0.4, 0.6, 0.8, 0.9, 1]
derive: inar.other_readings
labels: {ar: φ, ma: θ, reading: Forecast, bullwhip: Bullwhip, inventory_ratio: Inventory ratio}
pivot: {rows: [output, ar], columns: ma, values: [bullwhip, inventory_ratio], digits: 4}
layout: {columns: 2}
plot:
  - table: readings
    x: ma
    y: bullwhip
    series: reading
    panels: ar
    share_y: false
    also: [{table: cases, x: ma, y: bullwhip, panels: ar, kind: points, label: Sees only demands}]
  - table: readings
    x: ma
    y: inventory_ratio
    series: reading
    panels: ar
    share_y: false
    also: [{table: cases, x: ma, y: inventory_ratio, panels: ar, kind: points, label: Sees only demands}]
