name: inar/fig3
title: "Rostami-Tabar and Disney, Figure 3: small λ and φ give intermittent demand"
caption: >-
  Sample paths from one seed (left), and the exact distribution (right). λ is the mean of new demand a
  period, and φ the chance that a unit of demand recurs. Their values and the seed are ours.
model: integer_demand
seed: 1
cases:
  - {arrival_rate: 0.1, ar: 0.1}
  - {arrival_rate: 0.5, ar: 0.1}
  - {arrival_rate: 0.5, ar: 0.3}
  - {arrival_rate: 1, ar: 0.3}
labels:
  arrival_rate: λ
  ar: φ
  "Section 3.1: with small lambda and phi, demand is intermittent":
    With small λ and φ, demand is intermittent (Section 3.1)
figure: {height: 8.5}
layout: {columns: 2, fill: columns}
plot:
  - {table: trace, x: period, y: demand, kind: step, panels: [arrival_rate, ar]}
  - {table: pmf, x: value, y: probability, kind: bar, panels: [arrival_rate, ar], xlabel: Demand}
printed:
  derive: inar.fig3_claims
  table: intermittence
  kind: claim
  file: fig3.intermittence.csv
  explain:
    reason: We take that to mean no demand in most periods.
