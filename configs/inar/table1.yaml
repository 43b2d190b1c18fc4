name: inar/table1
title: "Rostami-Tabar and Disney, Table 1: NSAmp under four forecasts"
caption: >-
  Arrival rate 1, lead time 1, and α = β = 0.2. Each printed cell is one run of a million periods.
  Our mean and median are exact.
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
  croston: Croston
  sba: SBA
  inventory_ratio: NSAmp
pivot: {part: table, rows: forecast, columns: ar, values: inventory_ratio, digits: 4}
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
        reason: The print is the same as this cell of Table 2, the bullwhip.
        evidence: tests/papers/test_inar.py::test_table1_by_a_separate_simulation
      - where: {forecast: sba, ar: 0.9}
        verdict: erratum
        error: sba_cell
        expect: 0.396
        within: 0.004
        reason: SBA's NSAmp is just below Croston's in every other column, and it is here too.
        evidence: tests/papers/test_inar.py::test_table1_by_a_separate_simulation
  # This cell is at the very edge of the tolerance for a run of a million periods, where our seed
  # would decide its verdict. The rest of its column shows that the run's error does not account for
  # it, so it gets no allowance for that error.
  - part: table
    file: table1.outlier.csv
    explain:
      verdict: consistent
      expect: 0.624
      within: 0.0035
      reason: >-
        The print is about four standard errors of the paper's run above the true 0.624. The other
        cells at φ = 0.8 are all about two above, as if they shared one sample of demand, which
        would give 0.627 here. The print is that to two decimals, but the sample is not given.
      evidence: tests/papers/test_inar.py::test_table1_croston_at_08_against_the_rest_of_its_column
  - derive: inar.table1_claims
    table: claims
    file: table1.claims.csv
    explain: {reason: Section 6.3. NSAmp is the variance of inventory over that of demand.}
