name: ejor/fig5
title: "Wang, Disney and Ponte, Figure 5: the distribution of inventory"
caption: Normal demand with mean 5 and sd 5; S = 10, lead time 1.
model: constrained_orders
params: {mean: 5, sd: 5, order_up_to: 10, moq: 2, capacity: 10}
sweep:
  constraint: [forbidden_returns, moq, capacity]
tables: statistics
labels:
  forbidden_returns: Forbidden returns
  moq: Minimum order 2
  capacity: Capacity 10
  inventory: constrained
  unconstrained_inventory: unconstrained
plot:
  table: density
  where: {variable: [inventory, unconstrained_inventory]}
  x: value
  y: density
  series: variable
  panels: constraint
  xlabel: Inventory
  xlim: [-15, 25]
printed:
  derive: ejor.fig5_claims
  table: claims
  file: fig5.claims.csv
  explain:
    reason: Section 3.3. FR is forbidden returns, MOQ a minimum order, and CC a capacity.
