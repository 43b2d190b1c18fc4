"""Demand processes, distributions, random streams and estimates."""
