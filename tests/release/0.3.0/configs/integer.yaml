model: integer_demand
seed: 1
parts:
  exact:
    params: {arrival_rate: 1}
    sweep: {ar: [0, 0.25, 0.5]}
    exclude: [{ar: 0.25}]
    tables: pmf
  simulated:
    params: {arrival_rate: 1, method: simulation, periods: 20000}
    cases: [{ar: 0}, {ar: 0.5}]
  no_constraint:
    model: constrained_orders
    params: {mean: 1, sd: 1}
pivot: {part: exact, rows: ar, columns: output, values: [bullwhip, inventory_ratio]}
printed: {part: exact, file: integer.printed.csv, periods: 10000, noise_from: simulated}
