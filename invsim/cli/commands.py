"""The commands and their options."""

import atexit
import gc
import io
import json
import signal
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click
from click.shell_completion import CompletionItem

import invsim
from invsim.cli import interrupts
from invsim.core.errors import InputError, suggest
from invsim.core.text import SPELL_OUT

if TYPE_CHECKING:
    from invsim.runner.configs.catalog import Catalog

FOLDER = click.Path(file_okay=False, path_type=Path)
jobs_option = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Worker processes. Default: all cores, unless the job is too small to gain.",
)
force_option = click.option(
    "--force",
    is_flag=True,
    help="Keep no copy of an edited or foreign file that is replaced. Inputs never are.",
)


def format_option(*names: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(
        "--format",
        "formats",
        multiple=True,
        metavar="FORMAT",
        shell_complete=lambda ctx, param, start: [name for name in names if name.startswith(start)],
        help=f"Also write these, repeated or joined by commas: {', '.join(names)}.",
    )


def _complete_config(
    ctx: click.Context, param: click.Parameter, start: str
) -> list[CompletionItem]:
    """Complete a config's name: with files where any match, and else with bundled names."""
    from invsim.runner.configs.bundle import bundled_names

    names = [CompletionItem(name) for name in bundled_names() if name.startswith(start)]
    local = not names or any(Path().glob(f"{start}*"))
    return [CompletionItem(start, type="file")] if local else names


def _complete_model(ctx: click.Context, param: click.Parameter, start: str) -> list[str]:
    from invsim.catalog import MODELS

    return [name for name in MODELS if name.startswith(start)]


optional_configs = click.argument(
    "configs", nargs=-1, metavar="[CONFIG_OR_FOLDER]...", shell_complete=_complete_config
)
required_configs = click.argument(
    "configs",
    nargs=-1,
    required=True,
    metavar="CONFIG_OR_FOLDER...",
    shell_complete=_complete_config,
)
set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Replace a parameter or a swept axis; null unsets it.",
)
where_option = click.option(
    "--where", multiple=True, metavar="KEY=VALUE", help="Take only the matching cases."
)


class _Commands(click.Group):
    """Turns what can go wrong into a message and an exit code."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with interrupts.prompt_interrupts():
                return super().invoke(ctx)
        except InputError as error:
            _fail(str(error), 2)
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename2 or error.filename}: " if error.filename else ""
            cause = str(error.strerror or error).rstrip(".")
            _fail(f"{place}{cause}. {interrupts.CARRY_ON}", 1)
        except MemoryError:
            _fail("There is not enough memory. Use fewer --jobs, or split the study.", 1)
        except KeyboardInterrupt:
            click.echo(interrupts.MESSAGE, err=True)
            sys.exit(130)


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

    return catalog(**(click.get_current_context().obj or {}))


@commands.command()
@required_configs
@set_option
@where_option
@click.option(
    "--out", type=FOLDER, help="Default: results, or results/scratch with --set or --where."
)
@format_option("html", "latex", "markdown", "xlsx", "pdf", "svg")
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
@click.option("--dry-run", is_flag=True, help="Validate and count the cases, and run none.")
@click.option(
    "--resume",
    is_flag=True,
    help="Reuse the cases that your own code has finished. Other runs do so unasked.",
)
@force_option
def run(**options: Any) -> None:
    """Run experiments, print their tables, and write CSV and PNG files.

    Give config files, folders of them, or bundled names such as ejor/table5. If a run is
    stopped, the same command carries on where it left off; with your own code, add --resume.
    """
    from invsim.cli import running

    sys.exit(running.run(_catalog(), **options))


@commands.command()
@required_configs
@set_option
@where_option
@click.option("--results", type=FOLDER, help="Where the CSVs are. Default: where run puts them.")
@click.option("--out", type=FOLDER, help="Default: beside the CSVs.")
@format_option("html", "latex", "markdown", "xlsx", "pdf", "svg")
@force_option
def draw(**options: Any) -> None:
    """Make tables, pictures and formats again from the stored CSVs, with nothing recomputed.

    Use it after changing how a config shows its results. It refuses if the cases have changed, so
    give any --set and --where that the run had.
    """
    from invsim.cli import running

    running.draw(_catalog(), **options)


@commands.command()
@optional_configs
@click.option("--results", type=FOLDER, help="Default: ./results, or else the bundled results.")
@click.option("--strict", is_flag=True, help="Also fail on a printed value that is unexplained.")
@click.option("--tolerance", type=float, metavar="X", help="Relative. Default: 1e-7.")
@click.option(
    "--errors",
    type=float,
    metavar="N",
    help="Pass simulated outputs within N combined standard errors.",
)
@click.option(
    "--junit",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write the outcome as JUnit XML.",
)
@jobs_option
def check(**options: Any) -> None:
    """Recompute experiments, compare them with the stored CSVs, and say why they differ.

    With no argument, checks the configs under ./configs, and fails on stored results that none of
    them makes. Where there is no such folder, checks the bundled experiments.
    """
    from invsim.cli import running

    sys.exit(running.check(_catalog(), **options))


@commands.command()
@optional_configs
@click.option("--results", type=FOLDER, default="results", show_default=True)
@format_option("html", "latex")
@force_option
def report(configs: Sequence[str], results: Path, formats: Sequence[str], force: bool) -> None:
    """Write the replication report from stored results.

    README.md is its summary, report/ has a page for each paper, and fidelity.csv has a row for
    each printed value. --format adds the whole report as one file.

    With no argument, covers every config with printed values that has run into the folder, and
    names any that it leaves out. Results that no record shows to be current are recomputed.
    """
    from invsim.cli import running

    running.report(configs, _catalog(), results, force, formats)


@commands.command()
def schema() -> None:
    """Print a JSON Schema of configs, which gives editors completion."""
    from invsim.runner.configs.json_schema import config_schema

    click.echo(json.dumps(config_schema(_catalog()), indent=1))


@commands.command(name="list")
def list_() -> None:
    """List the bundled experiments and the models."""
    from invsim.cli.terminal import print_grids
    from invsim.runner.output.listing import listing

    print_grids(listing(_catalog()))


@commands.command()
@click.argument("model", shell_complete=_complete_model)
def describe(model: str) -> None:
    """Show a model's parameters, outputs and tables."""
    from invsim.cli.terminal import print_grids
    from invsim.runner.output.descriptions import description

    if model not in (models := _catalog().models):
        raise InputError(f"{model!r} is not a model. {suggest(model, models)}")
    click.echo(models[model].about + "\n")
    print_grids(description(models[model]))


@commands.command()
@click.argument("name", metavar="MODEL_OR_NAME", shell_complete=_complete_model)
def new(name: str) -> None:
    """Print a commented config to start from.

    For example: invsim new constrained_orders > study.yaml
    """
    from invsim.runner.output.descriptions import starter

    text = starter(name, _catalog())
    # As UTF-8 whatever the console's encoding, except to a stream that takes only text.
    click.echo(text.encode() if hasattr(sys.stdout, "buffer") else text, nl=False)


def main(
    args: Sequence[str] | None = None,
    *,
    models: Mapping[str, Callable[..., Any]] | None = None,
    derive: Mapping[str, Callable[..., Any]] | None = None,
    policies: Mapping[str, Callable[..., Any]] | None = None,
    forecasts: Mapping[str, Callable[..., Any]] | None = None,
    demands: Mapping[str, Callable[..., Any]] | None = None,
    supplies: Mapping[str, Callable[..., Any]] | None = None,
) -> None:
    """Run the command line, and exit with its code.

    Args:
        args: The arguments. By default, the process's own.
        models: Your own models by name, as for `invsim.run`.
        derive: Your own derive functions by name.
        policies: Your own policies by name.
        forecasts: Your own forecasts by name.
        demands: Your own demands by name.
        supplies: Your own supplies by name.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)  # Not every encoding has Greek letters.
    if args is None:
        # Imports and compiling make many objects and little garbage, and collecting would scan
        # them again and again, and once more at exit. A program that passes arguments owns the
        # process, so its settings are left alone.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        # As Python shuts down it drops its handler, and a second Ctrl-C would then kill it.
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)
    own = {"models": models, "derive": derive, "policies": policies, "forecasts": forecasts}
    own |= {"demands": demands, "supplies": supplies}
    name = None if any(own.values()) else "invsim"  # A user's script goes by its own name.
    commands.main(args, prog_name=name, obj=own)
