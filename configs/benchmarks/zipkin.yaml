name: benchmarks/zipkin
title: "Zipkin (2008), Tables 3 and 4: lost sales with a lead time"
caption: >-
  Demand has mean 5, the geometric starts at 0, and h = 1. The lead time includes the review period,
  so it is Zipkin's L + 1. Base-stock is order-up-to, and its standard level is the best under backlog.
model: optimal_ordering
params: {mean: 5, lost_sales: true, holding_cost: 1}
sweep:
  demand: [poisson, geometric]
  shortage_cost: [4, 9, 19, 39]
  lead_time: [2, 3, 4, 5]
cases:
  - {label: optimal, policy: optimal}
  - {label: myopic, policy: myopic}
  - {label: standard vector, policy: vector}
  - {label: standard base-stock, policy: order_up_to, order_up_to: standard}
  - {label: best base-stock, policy: order_up_to}
labels: {shortage_cost: p, poisson: Poisson}
pivot: {rows: [demand, shortage_cost, lead_time], columns: label, values: cost, digits: 2}
printed:
  file: zipkin.printed.csv
  keys: [demand, shortage_cost, lead_time, label]
  explain:
    - where: {demand: poisson, shortage_cost: 4, lead_time: 4, label: best base-stock}
      verdict: rounding
      expect: "4.9750"
      reason: The cost is 4.9750 to four decimals, on the boundary between 4.97 and 4.98.
    - where: {demand: geometric, shortage_cost: 19, lead_time: 3, label: myopic}
      verdict: rounding
      expect: 21.295
      reason: The cost is 21.295 to three decimals, on the boundary between 21.29 and 21.30.
    - where: {demand: geometric, shortage_cost: 39, lead_time: 3, label: standard base-stock}
      verdict: rounding
      expect: 27.485
      reason: The cost is 27.485 to three decimals, on the boundary between 27.48 and 27.49.
      evidence: tests/papers/test_benchmarks.py::test_geometric_base_stock_costs_by_a_closed_form
    - &closed_form
      where: {demand: geometric, shortage_cost: 39, lead_time: 2, label: best base-stock}
      verdict: erratum
      error: geometric_base_stock
      expect: 24.0066
      reason: >-
        A closed form gives our cost, and no level gives the printed one. The difference is under
        0.1%, and we do not know its cause.
      evidence: tests/papers/test_benchmarks.py::test_no_level_has_the_printed_cost
    - <<: *closed_form
      where: {demand: geometric, shortage_cost: 39, lead_time: 5, label: standard base-stock}
      expect: 32.8486
    - <<: *closed_form
      where: {demand: geometric, shortage_cost: 39, lead_time: 5, label: best base-stock}
      expect: 30.1078
