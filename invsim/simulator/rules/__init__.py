"""Forecasts and policies: the built-in ones, a user's, and how a loop calls them."""
