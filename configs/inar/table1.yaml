name: inar/table1
title: "Rostami-Tabar and Disney, Table 1: NSAmp under four forecasts"
caption: >-
  NSAmp is the variance of inventory over that of demand, and φ the chance that a unit of demand recurs.
  SBA is the Syntetos-Boylan approximation. New demand has mean 1, the lead time is 1, and both
  smoothing constants are 0.2. Our first two rows are exact; the paper simulates every cell.
model: integer_demand
seed: 1
params: {arrival_rate: 1, lead_time: 1, alpha: 0.2, beta: 0.2, periods: 4000000}
parts:
  table:
    sweep:
      forecast: [mean, median, croston, sba]
      ar: &ar {from: 0, to: 0.9, step: 0.1}
  simulated:  # gives the size of the paper's sampling error in the rows that we have exactly
    params: {method: simulation}
    sweep: {forecast: [mean, median], ar: *ar}
labels:
  ar: φ
  mean: Conditional mean
  median: Conditional median
  croston: Croston's method
  forecast: Forecasting method
  sba: SBA
  inventory_ratio: NSAmp
  The conditional mean has the least NSAmp:
    The conditional mean gives the least inventory variance (Section 6.3)
  The conditional median comes second:
    The conditional median gives the next least inventory variance (Section 6.3)
pivot:
  part: table
  rows: forecast
  columns: ar
  values: inventory_ratio
  errors: none
  bold: min
  bold_over: forecast
printed:
  - part: table
    file: table1.printed.csv
    decimals: 3
    periods: 1000000
    noise_from: simulated
    explain:  # Each bound is four of our standard errors, and the rounding of what is expected.
      - where: {forecast: croston, ar: 0.2}
        verdict: erratum
        error: croston_cell
        expect: 1.071
        within: 0.0016
        reason: That is Table 2's value for this cell.
        evidence: tests/papers/test_inar.py::test_table1_by_a_separate_simulation
      - where: {forecast: sba, ar: 0.9}
        verdict: erratum
        error: sba_cell
        expect: 0.396
        within: 0.004
        reason: SBA is just below Croston's method here, as in every other column.
        evidence: tests/papers/test_inar.py::test_table1_by_a_separate_simulation
  # This cell is at the very edge of the tolerance for a run of a million periods, where our seed
  # would decide its verdict. The rest of its column shows that the run's error does not account for
  # it, so it gets no allowance for that error.
  - part: table
    file: table1.outlier.csv
    explain:
      verdict: unexplained
      expect: 0.624
      within: 0.0035
      reason: It is about four standard errors of the paper's run too high.
      evidence: tests/papers/test_inar.py::test_table1_croston_at_08_against_the_rest_of_its_column
  - derive: inar.table1_claims
    table: claims
    file: table1.claims.csv
