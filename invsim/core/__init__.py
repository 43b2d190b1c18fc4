"""What the models share: demand, forecasts, random streams, estimates and the inventory loop."""
