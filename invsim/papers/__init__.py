"""What only one paper needs: its derived columns and its numeric claims.

Each function takes an experiment's tables by name, and returns those that it adds or replaces.
"""
