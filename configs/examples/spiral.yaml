name: examples/spiral
title: The downward spiral of forecasting from sales
caption: >-
  Lost sales, gamma demand with mean 100 and sd 40, and smoothing with α = 0.2. A forecast from sales
  falls after each stock-out, which brings more of them. With no safety stock it can only fall.
model: simulation
seed: 1
params: {mean: 100, forecast: smoothing, alpha: 0.2, lost_sales: true}
parts:
  long run:
    params: {demand: gamma, sd: 40}
    cases: &forecasts
      - {label: from demand, censored: false}
      - {label: from sales, censored: true}
    sweep:
      safety_factor: {from: 0.02, to: 0.5, step: 0.04}
  first year:  # a made-up year of weekly demand, replayed from a correct forecast
    params:
      demand: [112, 64, 131, 88, 45, 150, 97, 73, 182, 59, 104, 121, 38, 92, 140, 81, 66, 167, 99,
        54, 118, 85, 203, 71, 109, 48, 126, 94, 77, 145, 62, 101, 133, 41, 89, 158, 70, 115, 96, 57,
        172, 83, 107, 52, 124, 91, 68, 137, 79, 111, 60, 148]
    cases: *forecasts
plot:
  - {part: long run, x: safety_factor, y: fill_rate, series: label, title: In the long run}
  - part: first year
    table: trace
    x: period
    y: order_up_to
    series: label
    title: A year with no safety stock
    ylabel: Order-up-to level
pivot: {part: long run, rows: safety_factor, columns: label, values: fill_rate}
