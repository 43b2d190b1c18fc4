"""The inventory simulator: a period's steps, forecasts, policies, and the loop that joins them."""
