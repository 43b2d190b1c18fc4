name: examples/capacity
title: How much stock makes up for a tight capacity
caption: Weekly AR(1) demand with mean 120 and sd 35, lead time 3, and a 97% target.
model: constrained_orders
params: {constraint: capacity, mean: 120, sd: 35, lead_time: 3, service_level: 0.97}
sweep:
  method: [exact, tgc, ltd]
  ar: [0, 0.4]
  capacity: {from: 130, to: 200, step: 10}
labels: {tgc: TGC, ltd: LTD}
plot: {x: capacity, y: [order_up_to, availability], series: method, panels: [output, ar]}
pivot: {rows: capacity, columns: [ar, method], values: availability, digits: 3}
