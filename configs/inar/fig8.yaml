name: inar/fig8
title: "Rostami-Tabar and Disney, Figure 8: demand and orders"
caption: >-
  Arrival rate 1 and lead time 1, with the same random numbers in every panel. The seed and the
  parameters are ours. The median's orders are whole; the mean's are not when φ > 0.
model: integer_demand
seed: 1
params: {arrival_rate: 1, trace_periods: 25}
sweep:
  ar: [0, 0.5]
  forecast: [mean, median]
labels: {ar: φ, mean: conditional mean, median: conditional median}
plot: {table: trace, x: period, y: [demand, order], panels: [ar, forecast], ylabel: Units}
printed:
  derive: inar.fig8_claims
  table: claims
  file: fig8.claims.csv
  explain:
    reason: Section 6.2. The mean and the median are the two forecasts.
