name: iesm/table5
title: "Wang and Disney, Table V: what each kind of lead time does"
caption: >-
  The paper states these in general. We test its cases i, ii and vi, whose lead times are 1, 1 or 2, and
  1 or 3. Demand is i.i.d. with standard deviation 1, and mean 5 or 10. Under other demand, a random
  lead time can give a single mode.
model: order_crossover
params: {noise_sd: 1}
cases:
  - {label: constant, lead_time: 1}
  - {label: no_crossover, lead_time: {1: 0.5, 2: 0.5}}
  - {label: crossover, lead_time: {1: 0.5, 3: 0.5}}
sweep:
  mean: [5, 10]
  gain: [1, optimal]
tables: [density]
derive: iesm.properties
labels:
  label: Lead time
  constant: Constant
  no_crossover: Random, without crossover
  crossover: Random, with crossover
  shape: Shape of inventory's density
  mean_demand: Inventory variance and mean demand
  best_policy: Policy with the least inventory variance
  smoothing: Its bullwhip, beside order-up-to's
pivot: {table: properties, rows: output, columns: label}
printed: {table: properties, file: table5.printed.csv, keys: label}
