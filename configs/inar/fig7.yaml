name: inar/fig7
title: "Rostami-Tabar and Disney, Figure 7: bullwhip under mean and median forecasts"
caption: >-
  Bullwhip is the variance of orders over that of demand, and L the lead time. λ is the mean of new
  demand a period, and φ the chance that a unit of demand recurs. Luong's bound is (1 + φ)/(1 − φ). The
  paper finds the median erratic between the vertical lines. Every point is exact, where the paper
  simulates the median.
model: integer_demand
sweep:
  arrival_rate: [1, 5, 9]
  lead_time: [1, 2, 3]
  forecast: [mean, median]
  ar: {from: 0, to: 0.99, step: 0.01}
derive: inar.upper_bound
labels:
  arrival_rate: λ
  lead_time: L
  mean: conditional mean
  median: conditional median
  The mean's least bullwhip, for phi > 0:
    A mean forecast's least bullwhip, for φ > 0, is above 1 (Corollary 1)
  The mean's bullwhip rises with L:
    Under a mean forecast, bullwhip rises with the lead time (Section 6.1)
  The mean's bullwhip over Luong's bound, at most:
    A mean forecast's bullwhip, as a multiple of Luong's bound, is at most 1 (Corollary 2)
  The median's bullwhip over that bound, at most:
    A median forecast's bullwhip, as a multiple of Luong's bound, can exceed 1 (Section 6.2)
  The median's is both above and below the mean's:
    A median forecast's bullwhip can be above or below a mean forecast's (Section 6.2)
  The median's least bullwhip:
    A median forecast's least bullwhip is not below 1 (Section 6.2)
  The phi of the largest bullwhip lies within eq. 42:
    The φ at which bullwhip peaks lies within the bounds of eq. 42 (Section 6.1)
plot:
  x: ar
  xlabel: Autocorrelation φ
  y: bullwhip
  series: forecast
  panels: [arrival_rate, lead_time]
  ylim: [0.8, 4.8]
  also: [{table: bound, x: ar, y: bullwhip, label: Luong's bound}]
  reference_lines: [{x: 0.1}, {x: 0.8}]
printed:
  derive: inar.fig7_claims
  table: claims
  file: fig7.claims.csv
  explain:
    - where: {claim: "The median's least bullwhip"}
      reason: The paper found no such case, and left it open whether there is one. There is none.
    - where: {claim: The phi of the largest bullwhip lies within eq. 42}
      verdict: erratum
      error: peak_bound
      expect: false
      reason: At L = 1 the peak is at 0.577, and the upper bound, quoted from Luong (2007), is 0.5.
      evidence: tests/papers/test_inar.py::test_eq42_by_calculus
