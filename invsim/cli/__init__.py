"""The command line. Numerical libraries are imported only inside a command."""

from invsim.cli.commands import commands, main
from invsim.cli.lead_times import lead_times
from invsim.cli.plan import plan

commands.add_command(plan)
commands.add_command(lead_times)

__all__ = ["main"]
