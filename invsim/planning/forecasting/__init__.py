"""Forecasts of the mean and variance of demand, made from its history."""
