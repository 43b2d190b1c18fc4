"""Turn the loop and its rules into machine code."""
