"""The config behind some results, as text that can be sent with them."""

from contextlib import suppress
from pathlib import Path

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.files.decoding import decode, read_bytes
from invsim.files.paths import FOLDERS
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.portable import portable
from invsim.runner.configs.yaml_reader import read_text


def config_text(experiment: Experiment) -> str:
    """The file with its comments, unless it has since been edited or shows this machine's folders.

    Otherwise, and for a mapping, the values are written out, with a file's name for its path.
    Any `--set` and `--where` stand under `changed`, so that the text gives the same results.
    """
    from invsim.files.yaml_text import yaml_text

    document, applied = experiment.document, experiment.applied
    changes = {key: v for key, v in (("set", applied.set), ("where", applied.where)) if v}
    changed = {"changed": portable(changes)} if changes else {}
    if document.path:
        with suppress(InputError):
            text = _text_of(document.path)
            if changed and "changed" not in document.data:
                text = f"{text.rstrip()}\n{yaml_text(changed)}"
            same = read_text(text, document.path).data == document.data | changed
            if same and not FOLDERS.search(text):
                return text
    return yaml_text(portable(document.data) | changed)


def printed_texts(experiment: Experiment) -> dict[str, str]:
    """The files of printed values that the config needs, by the names that its text gives them."""
    files = (printed.file for printed in experiment.config.printed)
    return {portable(file): _text_of(experiment.document.folder / file) for file in files}


def _text_of(path: Path) -> str:
    return decode(read_bytes(path, limits.CONFIG_BYTES), path)
