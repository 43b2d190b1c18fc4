name: ejor/fig5
title: "Wang, Disney and Ponte, Figure 5: the distribution of inventory"
caption: >-
  Normal demand with mean 5 and sd 5, an order-up-to level of 10 and a lead time of 1. The vertical
  line is the mean and mode of inventory without a constraint.
model: constrained_orders
params: {mean: 5, sd: 5, order_up_to: 10, moq: 2, capacity: 10}
sweep:
  constraint: [forbidden_returns, moq, capacity]
tables: statistics
labels:
  forbidden_returns: Forbidden returns
  moq: Minimum order 2
  capacity: Capacity 10
  inventory: With the constraint
  unconstrained_inventory: Without it
  FR raises the inventory's mode: Forbidding returns raises the mode of inventory
  MOQ moves the mean and mode less than FR does: The minimum order moves the mean and mode less than forbidding returns does
  CC inventory mirrors FR's: Inventory under a capacity mirrors that with returns forbidden
plot:
  table: density
  where: {variable: [inventory, unconstrained_inventory]}
  x: value
  y: density
  series: variable
  panels: constraint
  xlabel: Inventory
  xlim: [-15, 25]
  reference_lines: {x: 5}
figure: {notes: false}
printed:
  derive: ejor.fig5_claims
  table: claims
  file: fig5.claims.csv
