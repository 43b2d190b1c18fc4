name: inar/fig7
title: "Rostami-Tabar and Disney, Figure 7: bullwhip under the conditional mean and median"
caption: Every point is exact. The paper simulates the median.
model: integer_demand
sweep:
  arrival_rate: [1, 5, 9]
  lead_time: [1, 2, 3]
  forecast: [mean, median]
  ar: {from: 0, to: 0.99, step: 0.01}
derive: inar.upper_bound
labels: {arrival_rate: λ, lead_time: L, mean: conditional mean, median: conditional median}
plot:
  x: ar
  y: bullwhip
  series: forecast
  panels: [arrival_rate, lead_time]
  xlabel: Thinning probability φ
  ylim: [0.8, 4.8]
  also: [{table: bound, x: ar, y: bullwhip, label: Luong's bound}]
printed:
  derive: inar.fig7_claims
  table: claims
  file: fig7.claims.csv
  explain:
    - where: {claim: "The median's least bullwhip"}
      reason: The paper found no case below 1, and left it open whether there is one. There is none.
    - where: {claim: The phi of the largest bullwhip lies within eq. 42}
      verdict: erratum
      error: peak_bound
      expect: false
      reason: >-
        It fails at L = 1 alone, where the peak is at 0.577 and eq. 42's upper end is 0.5. The paper
        quotes the bound from Luong (2007).
      evidence: tests/papers/test_inar.py::test_eq42_by_calculus
    - reason: Sections 6.1 and 6.2. The mean and the median are the two forecasts.
