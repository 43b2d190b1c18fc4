name: capacitated/fig8
title: "Rossi, Chen and Tarim, Figure 8: the demand patterns of the test bed"
caption: >-
  The means of Table 13: stationary (STA), life cycles (LC, which the text calls LCY), sinusoidal (SIN),
  random (RAND) and empirical (EMP).
model: lot_sizing
params: {fixed_cost: 500, unit_cost: 5, holding_cost: 1, shortage_cost: 10, capacity_ratio: 3}
cases:
  - tags: {pattern: STA}
    means: [30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30, 30]
  - tags: {pattern: LC1}
    means: [46, 49, 50, 50, 49, 46, 42, 38, 35, 33, 30, 28, 26, 23, 21, 18, 14, 11, 8, 6]
  - tags: {pattern: LC2}
    means: [7, 9, 11, 13, 17, 22, 24, 26, 32, 34, 36, 41, 44, 47, 48, 50, 50, 49, 47, 44]
  - tags: {pattern: SIN1}
    means: [47, 30, 13, 6, 13, 30, 47, 54, 47, 30, 13, 6, 13, 30, 47, 30, 15, 8, 11, 30]
  - tags: {pattern: SIN2}
    means: [36, 30, 24, 21, 24, 30, 36, 39, 36, 30, 24, 21, 24, 30, 36, 31, 24, 21, 26, 33]
  - tags: {pattern: RAND}
    means: [63, 27, 10, 24, 1, 23, 33, 35, 67, 7, 14, 41, 4, 63, 26, 45, 53, 25, 10, 50]
  - tags: {pattern: EMP1}
    means: [5, 15, 46, 140, 80, 147, 134, 74, 84, 109, 47, 88, 66, 28, 32, 89, 162, 36, 32, 50]
  - tags: {pattern: EMP2}
    means: [14, 24, 71, 118, 49, 86, 152, 117, 226, 208, 78, 59, 96, 33, 57, 116, 18, 135, 128, 180]
  - tags: {pattern: EMP3}
    means: [13, 35, 79, 43, 44, 59, 22, 55, 61, 34, 50, 95, 36, 145, 160, 104, 151, 86, 123, 64]
  - tags: {pattern: EMP4}
    means: [15, 56, 19, 84, 136, 67, 67, 155, 87, 164, 194, 67, 65, 132, 35, 131, 133, 36, 173, 152]
tables: policy
derive: [capacitated.patterns, capacitated.fig8_claims]
layout: {columns: 5}
plot: {table: means, x: period, y: means, panels: pattern, ylabel: Mean demand, ylim: [0, null]}
printed:
  derive: capacitated.band_claims
  table: band
  kind: claim
  file: fig8.claims.csv
  explain:
    reason: >-
      This is why the paper's band is tighter than Shaoxiang's. It is checked in every period of each
      pattern, under Poisson demand with K = 500, v = 5, p = 10 and B = 3D.
