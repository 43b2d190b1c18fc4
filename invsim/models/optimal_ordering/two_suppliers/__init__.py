"""A regular supplier, and a faster one at a premium: the optimum and the standard policies."""
