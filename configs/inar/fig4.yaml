name: inar/fig4
title: "Rostami-Tabar and Disney, Figure 4: a larger φ gives trends and a higher mean"
caption: >-
  Sample paths from one seed, and the exact distribution. Only the figure's form can be reproduced:
  the seed and the values of λ and φ are ours.
model: integer_demand
seed: 1
sweep:
  arrival_rate: [1]
  ar: [0, 0.3, 0.6, 0.9]
labels: {arrival_rate: λ, ar: φ}
layout: {columns: 2, fill: columns}
plot:
  - {table: trace, x: period, y: demand, kind: step, panels: [arrival_rate, ar]}
  - {table: pmf, x: value, y: probability, kind: bar, panels: [arrival_rate, ar], xlabel: Demand}
printed:
  derive: inar.pmf_claims
  table: claims
  file: fig4.claims.csv
  explain:
    reason: Section 3.1. This figure varies only φ.
