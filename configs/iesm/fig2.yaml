name: iesm/fig2
title: "Wang and Disney, Figure 2: the lead-time distributions of Tables II and III"
caption: Orders can cross in cases iii to x.
model: order_crossover
params: {mean: 5, noise_sd: 1}
cases:
  - {label: i, lead_time: 1}
  - {label: ii, lead_time: {1: 0.5, 2: 0.5}}
  - {label: iii, lead_time: {1: 0.1, 2: 0.8, 3: 0.1}}
  - {label: iv, lead_time: {1: 0.2, 2: 0.5, 3: 0.3}}
  - {label: v, lead_time: {1: 0.333333333333, 2: 0.333333333333, 3: 0.333333333333}}
  - {label: vi, lead_time: {1: 0.5, 3: 0.5}}
  - {label: vii, lead_time: {1: 0.05, 2: 0.45, 3: 0.45, 4: 0.05}}
  - {label: viii, lead_time: {1: 0.2, 2: 0.3, 3: 0.3, 4: 0.2}}
  - {label: ix, lead_time: {1: 0.25, 2: 0.25, 3: 0.25, 4: 0.25}}
  - {label: x, lead_time: {1: 0.5, 4: 0.5}}
labels:
  i: Case i
  ii: Case ii
  iii: Case iii
  iv: Case iv
  v: Case v
  vi: Case vi
  vii: Case vii
  viii: Case viii
  ix: Case ix
  x: Case x
plot:
  table: lead_time
  x: periods
  y: probability
  kind: stem
  panels: label
  xlabel: Lead time
  xlim: [0.5, 4.5]
  ylim: [0, 1.05]
layout: {columns: 5}
printed:
  derive: [iesm.fig2_claims, iesm.statements]
  table: statements
  kind: claim
  file: fig2.claims.csv
