# For a class: run this with --format html, and the page has a slider for the minimum order.
name: examples/minimum_order
title: What a minimum order does to orders and stock
caption: >-
  Poisson demand with mean 10, a lead time of 2, and an order-up-to level of 32. Demand is the same
  under every minimum. As that grows, orders are fewer and larger, and stock runs out between them.
model: simulation
seed: 1
params: {demand: poisson, mean: 10, lead_time: 2, order_up_to: 32, trace_periods: 200}
sweep:
  moq: {from: 5, to: 30, step: 5}
labels: {moq: Minimum order, inventory: Net stock}
layout: {columns: 3, fill: columns}
plot:
  - table: trace
    slider: moq
    kind: bar
    x: period
    y: order
    xlim: [0, 25.5]
    ylabel: Units
    also: [{table: trace, x: period, y: demand, xlim: [0, 25.5]}]
  - table: trace
    slider: moq
    kind: step
    x: period
    y: inventory
    xlim: [0, 25.5]
    reference_lines: 0
  - table: trace
    slider: moq
    kind: histogram
    x: order
    xlabel: Order, over 200 periods
    reference_lines: {x: 10, label: Mean demand}
pivot: {rows: moq, values: [bullwhip, inventory_mean, fill_rate]}
