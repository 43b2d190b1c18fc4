name: benchmarks/shang_song
title: "Shang and Song (2003): base-stock levels for four stages in series"
caption: >-
  Rows 1, 9, 17 and 25 of Table 1. Demand is Poisson, with a mean of 4 over each stage's lead time.
  Stage 1 meets the customers, and the printed levels are the echelons'. The heuristic's levels are
  inputs here, and only their cost is compared. The printed values are second-hand.
model: supply_chain
params: {stages: 4, method: exact, demand: poisson, mean: 4, lead_time: 1}
# The source gives echelon holding costs. A stage's own is the sum of those from it upstream, and its
# own level is its echelon's less that of the stage that it supplies.
cases:
  - &row1 {label: optimal, tags: {row: 1}, shortage_cost: 9, order_up_to: optimal,
     1.holding_cost: 1, 2.holding_cost: 0.75, 3.holding_cost: 0.5, 4.holding_cost: 0.25}
  - {<<: *row1, label: heuristic, order_up_to: null,
     1.order_up_to: 8, 2.order_up_to: 5, 3.order_up_to: 5, 4.order_up_to: 4}
  - &row9 {label: optimal, tags: {row: 9}, shortage_cost: 9, order_up_to: optimal,
     1.holding_cost: 5.5, 2.holding_cost: 5.25, 3.holding_cost: 2.75, 4.holding_cost: 0.25}
  - {<<: *row9, label: heuristic, order_up_to: null,
     1.order_up_to: 9, 2.order_up_to: 1, 3.order_up_to: 4, 4.order_up_to: 6}
  - &row17 {label: optimal, tags: {row: 17}, shortage_cost: 99, order_up_to: optimal,
     1.holding_cost: 1, 2.holding_cost: 0.75, 3.holding_cost: 0.5, 4.holding_cost: 0.25}
  - {<<: *row17, label: heuristic, order_up_to: null,
     1.order_up_to: 11, 2.order_up_to: 6, 3.order_up_to: 5, 4.order_up_to: 5}
  - &row25 {label: optimal, tags: {row: 25}, shortage_cost: 99, order_up_to: optimal,
     1.holding_cost: 5.5, 2.holding_cost: 5.25, 3.holding_cost: 2.75, 4.holding_cost: 0.25}
  - {<<: *row25, label: heuristic, order_up_to: null,
     1.order_up_to: 11, 2.order_up_to: 3, 3.order_up_to: 5, 4.order_up_to: 7}
labels: {echelon_order_up_to: echelon order-up-to levels}
pivot:
  - {title: Cost a period, rows: row, columns: label, values: cost, digits: 3}
  - {title: Optimal echelon levels, table: stages, where: {label: optimal}, rows: row,
     columns: stage, values: echelon_order_up_to}
printed:
  - {file: shang_song.printed.csv, keys: [row, label]}
  - {file: shang_song.levels.csv, table: stages, keys: [row, label, stage]}
