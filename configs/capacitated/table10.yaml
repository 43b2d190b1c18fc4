name: capacitated/table10
title: "Rossi, Chen and Tarim, Table 10: the test bed under gamma demand"
caption: >-
  The gap is how much more the modified (s, S) policy costs than the optimum. Simulated gaps come from
  our reconstruction of the authors' program, which we never ran, and equal the print. A printed gap
  counts as matching if it is within 0.021 of the exact one. Thresholds are the optimal policy's (s, S)
  pairs in a period. K, v and p are the fixed, unit and shortage costs, B is the capacity, D is mean
  demand, and cv its coefficient of variation.
model: lot_sizing
params: {demand: gamma, holding_cost: 1}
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
sweep:
  cv: [0.1, 0.2, 0.3]
  fixed_cost: [250, 500, 1000]
  unit_cost: [2, 5, 10]
  shortage_cost: [5, 10, 15]
  capacity_ratio: [2, 3, 4]
  method: [published, exact]
derive: [capacitated.pivot, capacitated.test_bed_claims]
labels:
  factor: Factor
  level: Level
  avg_gap_pct: Simulated gap (%), avg
  max_gap_pct: Simulated gap (%), max
  true_avg_gap_pct: Exact gap (%), avg
  true_max_gap_pct: Exact gap (%), max
  true_max_thresholds: Max thresholds
  instances: Instances
pivot:
  table: pivot
  rows: [factor, level]
  values: [avg_gap_pct, max_gap_pct, true_max_thresholds, instances, true_avg_gap_pct, true_max_gap_pct]
  digits: {true_avg_gap_pct: 3, true_max_gap_pct: 3}
printed:
  - table: pivot
    file: table10.printed.csv
    keys: [factor, level]
    se: 0.0051  # Section 7.2 simulates to within 0.01% at 95% confidence.
    explain:
      - where: {output: avg_gap_pct}
        verdict: replayed
        without: {output: true_avg_gap_pct}
        reason: &replay >-
          Matches only by our reconstruction of the authors' program, which simulates a tail of
          demand that its optimum leaves out.
      - where: {output: max_gap_pct}
        verdict: replayed
        without: {output: true_max_gap_pct}
        reason: *replay
