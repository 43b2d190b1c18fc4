name: inar/fig4
title: "Rostami-Tabar and Disney, Figure 4: a larger φ gives trends and a higher mean"
caption: >-
  Sample paths from one seed (left), and the exact distribution (right). λ is the mean of new demand a
  period, and φ the chance that a unit of demand recurs. Their values and the seed are ours.
model: integer_demand
seed: 1
sweep:
  arrival_rate: [1]
  ar: [0, 0.3, 0.6, 0.9]
labels:
  arrival_rate: λ
  ar: φ
  Mean demand rises with lambda and phi:
    Mean demand rises with φ (Section 3.1)
figure: {height: 8.5}
layout: {columns: 2, fill: columns}
plot:
  - {table: trace, x: period, y: demand, kind: step, panels: [arrival_rate, ar]}
  - {table: pmf, x: value, y: probability, kind: bar, panels: [arrival_rate, ar], xlabel: Demand}
printed:
  derive: inar.pmf_claims
  table: claims
  file: fig4.claims.csv
