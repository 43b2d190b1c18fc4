"""What only one paper needs: its derived columns and its numeric claims.

Every public function of a paper is one that configs can name under `derive`. It takes an
experiment's tables by name, and returns those that it adds or replaces.
"""
