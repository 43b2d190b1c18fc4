"""The descriptions of outputs that several models give, as arguments for `output`."""

METHOD = ("How the row was computed.",)
PERIODS = ("Periods behind the simulated outputs.",)
ORDER_VAR = ("Variance of the orders.", "Order variance")
INVENTORY_MEAN = ("Mean net inventory at the end of a period.", "Mean inventory")
INVENTORY_VAR = ("Variance of net inventory at the end of a period.", "Inventory variance")
BULLWHIP = ("Var(order) / Var(demand).",)
INVENTORY_RATIO = ("Var(inventory) / Var(demand).",)
AVAILABILITY = ("Share of periods that end with no unmet demand.",)
FILL_RATE = ("Share of the units demanded that are met from stock.",)
TRACE = (
    "A row a period: demand, received, sales, inventory, order_up_to, desired_order, order and "
    "that order's lead_time. An unreliable supply adds the delivery that the order will bring, and "
    "supplier_down. With two suppliers, order is both together, of which expedited is a part.",
)
EXPEDITED_SHARE = ("With two suppliers: the share of the units ordered that are expedited.",)
