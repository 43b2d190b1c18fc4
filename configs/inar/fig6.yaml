name: inar/fig6
title: "Rostami-Tabar and Disney, Figure 6: NSAmp under the conditional mean and median"
caption: Every point is exact. The paper simulates the median.
model: integer_demand
sweep:
  arrival_rate: [1, 5, 9]
  lead_time: [1, 2, 3]
  forecast: [mean, median]
  ar: {from: 0, to: 0.99, step: 0.01}
labels: {arrival_rate: λ, lead_time: L, mean: conditional mean, median: conditional median}
plot:
  x: ar
  y: inventory_ratio
  series: forecast
  panels: [arrival_rate, lead_time]
  xlabel: Thinning probability φ
  ylabel: NSAmp
printed:
  derive: inar.fig6_claims
  table: claims
  file: fig6.claims.csv
  explain:
    reason: >-
      Sections 6.1 and 6.2. The mean and the median are the two forecasts, and NSAmp is the
      variance of inventory over that of demand.
