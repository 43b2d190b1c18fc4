name: inar/table2
title: "Rostami-Tabar and Disney, Table 2: bullwhip under four forecasts"
caption: >-
  Arrival rate 1, lead time 1, and α = β = 0.2. Each printed cell is one run of a million periods.
  Our mean and median are exact.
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
  croston: Croston
  sba: SBA
  bullwhip: Bullwhip
pivot: {part: table, rows: forecast, columns: ar, values: bullwhip, digits: 4}
printed:
  - part: table
    file: table2.printed.csv
    decimals: 3
    periods: 1000000
    noise_from: simulated
  - derive: inar.table2_claims
    table: claims
    file: table2.claims.csv
    explain: {reason: Section 6.3.}
