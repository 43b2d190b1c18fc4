"""Solve groups of cases here, on workers or on a cluster, and resume a stopped run."""
