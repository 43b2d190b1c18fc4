"""Levels and orders from a distribution of demand, and a backtest of what they achieve."""
