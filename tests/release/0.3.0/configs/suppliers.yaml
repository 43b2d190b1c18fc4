model: optimal_ordering
params: {mean: 2, lead_time: 3, holding_cost: 1, shortage_cost: 19}
cases:
  - {label: minimum order, moq: 5}
  - {label: optimal, expedited_lead_time: 1, expedited_cost: 2}
  - {label: dual index, expedited_lead_time: 1, expedited_cost: 2, policy: dual_index}
tables: orders
