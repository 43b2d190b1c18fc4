"""Stochastic inventory models, and a runner for experiments on them."""

__version__ = "0.1.0"
