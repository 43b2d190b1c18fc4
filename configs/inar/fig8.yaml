name: inar/fig8
title: "Rostami-Tabar and Disney, Figure 8: demand and orders"
caption: >-
  φ is the chance that a unit of demand recurs. New demand has mean 1 and the lead time is 1. These
  values and the seed are ours, and every panel has the same random numbers.
model: integer_demand
seed: 1
params: {arrival_rate: 1, trace_periods: 25}
sweep:
  ar: [0, 0.5]
  forecast: [mean, median]
labels:
  ar: φ
  mean: conditional mean
  median: conditional median
  Under i.i.d. demand, orders equal demand:
    Under i.i.d. demand, orders equal demand (Section 6.2)
  Under correlation, the mean gives fractional orders:
    Under correlated demand, a mean forecast gives fractional orders (Section 6.2)
  Under correlation, the median gives whole orders:
    Under correlated demand, a median forecast gives whole orders (Section 6.2)
plot: {table: trace, x: period, y: [demand, order], panels: [ar, forecast], ylabel: Units}
printed:
  derive: inar.fig8_claims
  table: claims
  file: fig8.claims.csv
