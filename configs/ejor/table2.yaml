name: ejor/table2
title: "Wang, Disney and Ponte, Table 2: orders when returns are forbidden"
caption: The order-up-to level is 10, and the lead time 1. The demands are the paper's.
model: simulation
params:
  demand: [6.11, 3.51, -3.49, 2.01, 2.38, -3.58, 9.43, -5.83, 7.11, 3.53]
  constraint: forbidden_returns
  order_up_to: 10
derive: ejor.degrees
labels:
  period: t
  desired_order: Desired order quantity
  order: Actual order quantity
  inventory: Inventory level
  degree: Periods from last admissible order
pivot:
  table: trace
  rows: period
  values: [demand, desired_order, order, inventory, degree]
  digits: {demand: 2, desired_order: 2, order: 2, inventory: 2, degree: 0}
figure: {notes: false}
printed: {table: trace, file: table2.printed.csv, decimals: 2}
