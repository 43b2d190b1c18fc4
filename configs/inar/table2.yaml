name: inar/table2
title: "Rostami-Tabar and Disney, Table 2: bullwhip under four forecasts"
caption: >-
  Bullwhip is the variance of orders over that of demand, and φ the chance that a unit of demand recurs.
  SBA is the Syntetos-Boylan approximation. New demand has mean 1, the lead time is 1, and both
  smoothing constants are 0.2. Our first two rows are exact; the paper simulates every cell.
model: integer_demand
seed: 1
params: {arrival_rate: 1, lead_time: 1, alpha: 0.2, beta: 0.2, periods: 4000000}
parts:
  table:
    sweep:
      forecast: [mean, median, croston, sba]
      ar: &ar {from: 0, to: 0.9, step: 0.1}
  simulated:  # gives the size of the paper's sampling error in the rows that we have exactly
    params: {method: simulation}
    sweep: {forecast: [mean, median], ar: *ar}
labels:
  ar: φ
  mean: Conditional mean
  median: Conditional median
  croston: Croston's method
  forecast: Forecasting method
  sba: SBA
  bullwhip: Bullwhip
  SBA has less bullwhip than Croston:
    The Syntetos-Boylan approximation gives less bullwhip than Croston's method (Section 6.3)
pivot:
  part: table
  rows: forecast
  columns: ar
  values: bullwhip
  errors: none
  bold: min
  bold_over: forecast
printed:
  - part: table
    file: table2.printed.csv
    decimals: 3
    periods: 1000000
    noise_from: simulated
  - derive: inar.table2_claims
    table: claims
    file: table2.claims.csv
