name: inar/fig9
title: "Rostami-Tabar and Disney, Figure 9: the best safety stock and capacity"
caption: >-
  I.i.d. Poisson demand, with h = 1, b = 9 and u = 4. The order-up-to level is whole, so the safety
  stock is a sawtooth in λ. The values of L and m are ours.
model: integer_demand
parts:
  stock:
    params: {holding_cost: 1, shortage_cost: 9}
    sweep:
      lead_time: [1, 2, 3]
      arrival_rate: &rates {from: 0.05, to: 10, step: 0.05}
  capacity:
    params: {unit_cost: 4}
    sweep:
      overtime_multiplier: [1.25, 2, 4]
      arrival_rate: *rates
labels: {arrival_rate: Arrival rate λ, lead_time: L, overtime_multiplier: m}
plot:
  - {part: stock, x: arrival_rate, y: safety_stock, series: lead_time}
  - {part: capacity, x: arrival_rate, y: capacity, series: overtime_multiplier, kind: step}
  - {part: stock, x: arrival_rate, y: inventory_cost, series: lead_time}
  - {part: capacity, x: arrival_rate, y: capacity_cost, series: overtime_multiplier}
printed:
  derive: inar.fig9_claims
  table: claims
  file: fig9.claims.csv
  explain:
    reason: Sections 7 and 8. L is the lead time, and m the overtime multiplier.
