"""Play the beer game with your own ordering rule.

Edit `my_order`, and then give it to one player or to all four:

    python beer_game.py run examples/beer_game --set wholesaler.policy=mine
    python beer_game.py run examples/beer_game --set policy=mine

Can you bring the chain's weekly cost below 20? A player sees only the orders that reach them.
"""

import invsim


def my_order(now: invsim.Now, gain: float, supply_line_weight: float, safety_stock: float) -> float:
    """The cases to order this week. The arguments after `now` come from beer_game.yaml.

    `now.demand` is the order that has just reached you, and `now.forecast` is a smoothed average
    of those orders. `now.inventory` is your stock, and is negative if you owe beer. To remember
    something until next week, put it in `now.memory[0]`, `now.memory[1]` and so on: each player has
    their own, whereas all four would share a list outside this function.
    """
    on_order = now.position - now.inventory
    # An order takes four weeks, so three weeks' orders should be on their way when you place it.
    supply_line_gap = 3 * now.forecast - on_order
    stock_gap = safety_stock - now.inventory
    return max(now.forecast + gain * (stock_gap + supply_line_weight * supply_line_gap), 0.0)


if __name__ == "__main__":
    invsim.main(policies={"mine": my_order})
