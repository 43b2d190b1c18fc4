model: simulation
seed: 7
params: {mean: 100, sd: 10, lead_time: 2, safety_stock: 20, holding_cost: 1, shortage_cost: 9}
parts:
  random:
    params: {periods: 20000, trace_periods: 5}
    cases:
      - {label: constant}
      - {label: smoothing, forecast: smoothing, alpha: 0.3}
      - {label: "=damped", gain: 0.5}
    tables: trace
baseline: constant
plot: {part: random, x: label, y: cost, kind: points}
