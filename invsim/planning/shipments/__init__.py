"""Distributions of lead time, measured from order and delivery dates."""
