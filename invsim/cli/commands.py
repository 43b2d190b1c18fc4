"""The commands and their options."""

import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

import invsim
from invsim.core.errors import InputError

if TYPE_CHECKING:
    from invsim.runner.experiment import Catalog

FOLDER = click.Path(file_okay=False, path_type=Path)
jobs_option = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Worker processes. Default: all cores, unless the job is too small to gain.",
)


class _Commands(click.Group):
    """Turns what can go wrong into a message and an exit code."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            _fail(str(error), 2)
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename2 or error.filename}: " if error.filename else ""
            _fail(f"{place}{error.strerror or error}. Earlier results are unchanged.", 1)
        except KeyboardInterrupt:
            _fail("Interrupted. Earlier results are unchanged.", 130)


def _fail(message: str, code: int) -> NoReturn:
    click.echo(f"Error: {message}", err=True)
    sys.exit(code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(invsim.__version__, prog_name="invsim")
def commands() -> None:
    """Run stochastic inventory experiments from YAML configs.

    Start with 'invsim list', then 'invsim run ejor/table5'.
    """


def _catalog() -> "Catalog":
    from invsim.catalog import catalog

    return catalog()


@commands.command()
@click.argument("configs", nargs=-1, required=True, metavar="CONFIG_OR_FOLDER...")
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Replace a parameter or a swept axis; null unsets it.",
)
@click.option("--where", multiple=True, metavar="KEY=VALUE", help="Run only the matching cases.")
@click.option(
    "--out", type=FOLDER, help="Default: results, or results/scratch with --set or --where."
)
@jobs_option
def run(
    configs: Sequence[str],
    settings: Sequence[str],
    where: Sequence[str],
    out: Path | None,
    jobs: int | None,
) -> None:
    """Run experiments, print their tables, and write CSV and PNG files.

    Give config files, folders of them, or bundled names such as ejor/table5.
    """
    from invsim.cli import running
    from invsim.runner.execution import Resources

    changes = running.parse_changes(settings, where)
    sys.exit(running.run(configs, _catalog(), changes, out, Resources(jobs)))


@commands.command()
@click.argument("configs", nargs=-1, metavar="[CONFIG_OR_FOLDER]...")
@click.option("--results", type=FOLDER, help="Default: ./results, or else the bundled results.")
@jobs_option
def check(configs: Sequence[str], results: Path | None, jobs: int | None) -> None:
    """Recompute experiments and compare them with the stored CSVs.

    With no argument, checks every bundled experiment.
    """
    from invsim.cli import running
    from invsim.runner.execution import Resources

    sys.exit(running.check(configs, _catalog(), results, Resources(jobs)))


@commands.command(name="list")
def list_() -> None:
    """List the bundled experiments and the models."""
    from invsim.cli.terminal import print_grids
    from invsim.runner.descriptions import listing

    print_grids(listing(_catalog()))


@commands.command()
@click.argument("model")
def describe(model: str) -> None:
    """Show a model's parameters, outputs and tables."""
    from invsim.cli.terminal import print_grids
    from invsim.runner.descriptions import about, description, find_model

    found = find_model(model, _catalog())
    click.echo(about(found) + "\n")
    print_grids(description(found))


@commands.command()
@click.argument("name", metavar="MODEL_OR_NAME")
def new(name: str) -> None:
    """Print a commented config to start from.

    For example: invsim new constrained_orders > study.yaml
    """
    from invsim.runner.descriptions import starter

    click.echo(starter(name, _catalog()).encode(), nl=False)


def main(args: Sequence[str] | None = None) -> None:
    """Run the command line, and exit with its code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # not every console has Greek letters
    commands.main(args, prog_name="invsim")
