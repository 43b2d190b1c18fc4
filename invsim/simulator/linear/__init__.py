"""Exact answers for linear rules, measured from the simulator's own period.

`copies.py` runs one stage from many states at once, `linearity.py` tests a user's rule, and
`response.py` reads the stage's matrices off those runs. `flows.py` joins stages into a chain.
"""
