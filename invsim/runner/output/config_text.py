"""The config behind some results, as text that can be sent with them."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PureWindowsPath
from typing import Any

import numpy as np
import yaml

from invsim.core import limits
from invsim.core.errors import InputError
from invsim.core.text import show
from invsim.files.decoding import decode, read_bytes
from invsim.runner.configs.experiment import Experiment
from invsim.runner.configs.sweeps import as_list
from invsim.runner.configs.yaml_reader import read_text, scalar

_ABSOLUTE_PATH = re.compile(r"""(?<![^\s"'\[{(,=])(~?/[^\s/]+/|~/|[A-Za-z]:[\\/]|\\\\\w)""")


class _Dumper(yaml.SafeDumper):
    def represent_text(self, text: str) -> yaml.ScalarNode:
        """PyYAML leaves 1e6 unquoted, which a config would read as a number."""
        style = None if scalar(text) == text else '"'
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)


_Dumper.add_representer(str, _Dumper.represent_text)


def config_text(experiment: Experiment) -> str:
    """The file with its comments, unless it has since been edited or shows this machine's folders.

    Otherwise, and for a mapping, the values are written out, with a file's name for its path.
    """
    document, applied = experiment.document, experiment.applied
    changes = "".join(
        f"# Run with {option} {key}={' '.join(show([_portable(value)])[1:-1].split())}\n"
        for option, values in (("--set", applied.set), ("--where", applied.where))
        for key, value in values.items()
    )
    if document.path:
        with suppress(InputError):
            text = decode(read_bytes(document.path, limits.CONFIG_BYTES), document.path)
            unchanged = read_text(text, document.path).data == document.data
            if unchanged and not _ABSOLUTE_PATH.search(text):
                return changes + text
    style: Any = {"default_flow_style": None, "sort_keys": False, "allow_unicode": True}
    return changes + yaml.dump(_portable(document.data), Dumper=_Dumper, width=96, **style)


def _portable(value: Any) -> Any:
    """As the plain values that YAML has."""
    value = value.item() if isinstance(value, np.generic) else as_list(value)
    if isinstance(value, Mapping):
        return {_portable(key): _portable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_portable(item) for item in value]
    if isinstance(value, str | os.PathLike):
        text = str(os.fspath(value))
        return PureWindowsPath(text).name if _ABSOLUTE_PATH.match(text) else text
    if isinstance(value, float):
        return float(value)
    return value if value is None or type(value) in (bool, int) else f"<{type(value).__name__}>"
