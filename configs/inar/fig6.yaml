name: inar/fig6
title: "Rostami-Tabar and Disney, Figure 6: NSAmp under mean and median forecasts"
caption: >-
  NSAmp is the variance of inventory over that of demand, and L the lead time. λ is the mean of new
  demand a period, and φ the chance that a unit of demand recurs. Every point is exact, where the paper
  simulates the median.
model: integer_demand
sweep:
  arrival_rate: [1, 5, 9]
  lead_time: [1, 2, 3]
  forecast: [mean, median]
  ar: {from: 0, to: 0.99, step: 0.01}
labels:
  arrival_rate: λ
  lead_time: L
  mean: conditional mean
  median: conditional median
  The mean's NSAmp is a lower bound for the median's:
    A median forecast never gives less inventory variance than a mean forecast (Section 6.2)
  The two come closer as lambda grows:
    The two forecasts' inventory variance ratios come closer as λ grows (Section 6.2)
  Lambda has no effect on the mean's NSAmp:
    Under a mean forecast, λ has no effect on the inventory variance ratio (Section 6.1)
  NSAmp is L at phi = 0:
    At φ = 0, the inventory variance ratio equals the lead time (Section 6.1)
plot:
  x: ar
  xlabel: Autocorrelation φ
  y: inventory_ratio
  series: forecast
  panels: [arrival_rate, lead_time]
  ylabel: NSAmp
  share_y: false  # The gap between the forecasts is small beside that between the lead times.
printed:
  derive: inar.fig6_claims
  table: claims
  file: fig6.claims.csv
