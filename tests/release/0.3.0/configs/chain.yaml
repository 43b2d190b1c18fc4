model: supply_chain
params: {demand: poisson, mean: 3, holding_cost: 1, shortage_cost: 9}
parts:
  series:
    params: {stages: [shop, mill], method: exact, mill.holding_cost: 0.5, mill.order_up_to: 3}
    optimise:
      minimise: cost
      over: {shop.order_up_to: {from: 0, to: 12, step: 1}}
      subject_to: {shop.fill_rate: ">= 0.98"}
  tree:
    params:
      stages:
        - {name: north, supplier: depot, lost_sales: true, order_up_to: 6}
        - {name: south, policy: anchor_and_adjust, supply_line_weight: 0.5, gain: 0.5, pack: 1,
           safety_stock: 4, order_delay: 1}
        - {name: depot, lead_time: 2, forecast: smoothing, share_demand: true, safety_stock: 3}
      periods: 20000
      trace_periods: 4
    tables: trace
plot: {kind: network, part: tree, values: [fill_rate, cost]}
