name: ejor/table2
title: "Wang, Disney and Ponte, Table 2: orders when returns are forbidden"
model: simulation
params:
  demand: [6.11, 3.51, -3.49, 2.01, 2.38, -3.58, 9.43, -5.83, 7.11, 3.53]
  constraint: forbidden_returns
  order_up_to: 10
derive: ejor.degrees
labels: {desired_order: desired order, degree: periods since a free order}
pivot:
  table: trace
  rows: period
  values: [demand, desired_order, order, inventory, degree]
  digits: 2
printed: {table: trace, file: table2.printed.csv, decimals: 2}
