name: inar/fig2
title: "Rostami-Tabar and Disney, Figure 2: the distribution of INAR(1) demand"
caption: The paper's text does not list the values of λ and φ, so these are ours.
model: integer_demand
sweep:
  arrival_rate: [0.5, 1, 3]
  ar: [0, 0.3, 0.6]
labels: {arrival_rate: λ, ar: φ}
plot: {table: pmf, x: value, y: probability, series: ar, panels: arrival_rate, xlabel: Demand}
printed:
  derive: inar.pmf_claims
  table: claims
  file: fig2.claims.csv
  explain:
    reason: Section 3.1.
