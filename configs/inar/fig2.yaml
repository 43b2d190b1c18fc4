name: inar/fig2
title: "Rostami-Tabar and Disney, Figure 2: the distribution of INAR(1) demand"
caption: >-
  λ is the mean of new demand a period, and φ the chance that a unit of demand recurs. The paper's text
  does not list their values, so these are ours.
model: integer_demand
sweep:
  arrival_rate: [0.5, 1, 3]
  ar: [0, 0.3, 0.6]
labels:
  arrival_rate: λ
  ar: φ
  Zeros are likelier as lambda and phi fall:
    Periods with no demand are likelier as λ and φ fall (Section 3.1)
plot: {table: pmf, x: value, y: probability, series: ar, panels: arrival_rate, xlabel: Demand, xlim: [-0.5, 14.5]}
printed:
  derive: inar.pmf_claims
  table: claims
  file: fig2.claims.csv
