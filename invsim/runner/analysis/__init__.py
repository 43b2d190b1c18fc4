"""From rows to tables: baseline and best, verdicts, and the comparison with stored results."""
