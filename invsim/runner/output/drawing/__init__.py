"""Plots and tables as pictures."""
