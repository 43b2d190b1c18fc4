title: "Zipkin, Table 3: Poisson demand and p = 4"
model: optimal_ordering
params: {demand: poisson, mean: 5, lost_sales: true, holding_cost: 1, shortage_cost: 4}
sweep: {lead_time: [2, 3], policy: [optimal, order_up_to]}
labels: {lead_time: {math: 'L + 1'}}
figure: {width: 3.5, font: serif, font_size: 8, title: false}
plot: {kind: heatmap, x: lead_time, y: policy, values: gap_pct}
printed: {file: optimum.printed.csv, keys: [lead_time, policy], kind: cell}
