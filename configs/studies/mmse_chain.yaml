name: studies/mmse_chain
title: Forecasts by the conditional mean up a chain, with and without shared demand
caption: >-
  Four stages in series, each with a lead time of 1 and a supplier that ships in full. Demand is normal, with
  first-order autocorrelation ρ. Both ratios are over its variance. The curves coincide from ρ = -0.5 up.
model: linear_system
params: {stages: 4, mean: 100, sd: 10, lead_time: 1, forecast: mmse}
cases:
  - {label: Orders only, share_demand: false}
  - {label: Demand shared, share_demand: true}
sweep:
  ar: {from: -0.95, to: 0.95, step: 0.05}
labels:
  label: A supplier sees
  ar: ρ
  stage: Stage
  bullwhip: Bullwhip
  inventory_ratio: Inventory ratio
pivot:
  table: stages
  where: {ar: [-0.9, -0.7, -0.5, 0.7]}
  rows: [ar, label]
  columns: [output, stage]
  values: [bullwhip, inventory_ratio]
  digits: 4
layout: {columns: 3}
plot:
  - {table: stages, where: {stage: [2, 3, 4]}, x: ar, y: bullwhip, series: label, panels: stage, yscale: log}
  - {table: stages, where: {stage: [2, 3, 4]}, x: ar, y: inventory_ratio, series: label, panels: stage, yscale: log}
