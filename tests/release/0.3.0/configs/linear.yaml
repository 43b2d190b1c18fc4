model: linear_system
params: {mean: 100, noise_sd: 10, ar: 0.4, lead_time: 2, forecast: smoothing}
parts:
  alone:
    sweep: {alpha: [0.3, 2.5], differences: [0, 1]}
  chain:
    params: {stages: 2, forecast: mmse}
    tables: [stages, impulse_response]
plot: {part: alone, kind: heatmap, x: alpha, y: differences, values: spectral_radius, colour_scale: log}
