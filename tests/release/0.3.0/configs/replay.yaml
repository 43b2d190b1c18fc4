model: simulation
params:
  demand: {file: sales.csv, column: units}
  forecast: holt_winters
  season: 3
  lead_time: 2
  warm_up: 3
  initial_pipeline: 15
sweep: {season_smoothing: [0.2, 0.6]}
plot: {table: trace, x: period, y: order, slider: season_smoothing}
