"""The command line. Numerical libraries are imported only inside a command."""

from invsim.cli.commands import main

__all__ = ["main"]
