name: studies/damped_trend_region
title: Where the damped trend is stable, and where it avoids bullwhip
caption: >-
  The order-up-to policy with a lead time of 3, independent demand and a damping of φ = 0.6. α smooths
  the level, and β the trend. Hatched cells are unstable. (c) and (d) enlarge the corner where
  bullwhip is below 1.
  Both ratios are over the variance of demand.
model: linear_system
params: {mean: 100, sd: 10, lead_time: 3, forecast: damped_trend, damping: 0.6}
parts:
  whole:
    sweep:
      alpha: {from: -0.75, to: 2.55, step: 0.1}
      beta: {from: -3, to: 4, step: 0.25}
  negative:
    sweep:
      alpha: {from: -0.6, to: -0.05, step: 0.05}
      beta: {from: -1.2, to: -0.7, step: 0.025}
labels:
  alpha: α
  beta: β
  bullwhip: Bullwhip
  inventory_ratio: Inventory ratio
pivot:
  where: {part: whole, alpha: [-0.45, -0.25, -0.05, 0.05, 0.45], beta: [-1, -0.75, 0, 1]}
  rows: [output, alpha]
  columns: beta
  values: [bullwhip, inventory_ratio]
  digits: 3
layout: {columns: 2}
figure: {width: 7, notes: false}
plot:
  - {part: whole, kind: heatmap, x: alpha, y: beta, values: bullwhip, colour_scale: log, colour_limits: [null, 1000], title: Stable constants}
  - {part: whole, kind: heatmap, x: alpha, y: beta, values: inventory_ratio, colour_scale: log, colour_limits: [null, 1000], title: Stable constants}
  - {part: negative, kind: heatmap, x: alpha, y: beta, values: bullwhip, colour_scale: log, contours: [0.5, 1, 2], title: Negative constants}
  - {part: negative, kind: heatmap, x: alpha, y: beta, values: inventory_ratio, colour_scale: log, contours: [3.5, 5, 10], title: Negative constants}
