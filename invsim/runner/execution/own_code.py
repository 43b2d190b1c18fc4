"""Tell a user's own files and modules from those of Python, invsim and installed packages."""

import os
import sys
import sysconfig
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import invsim

PACKAGE = Path(invsim.__file__).resolve().parent
_INSTALLED = (
    PACKAGE,
    *(Path(sysconfig.get_path(key)).resolve() for key in ("stdlib", "purelib", "platlib")),
)


@cache
def is_installed(file: str) -> bool:
    path = Path(os.path.realpath(file))
    in_packages = "site-packages" in path.parts or "dist-packages" in path.parts
    return in_packages or any(map(path.is_relative_to, _INSTALLED))


def is_own_module(namespace: Mapping[str, Any]) -> bool:
    """Whether these are the globals of a user's module, script or notebook."""
    file = namespace.get("__file__") or next(iter(namespace.get("__path__", ())), None)
    if namespace.get("__name__") == "__main__":  # A notebook's may name its launcher's file.
        return True
    if isinstance(file, str):
        return not is_installed(file)
    # A module with no file belongs with its package, as those that compiled code makes do.
    package = str(namespace.get("__name__")).partition(".")[0]
    file = getattr(sys.modules.get(package), "__file__", None)
    return package not in sys.stdlib_module_names and not (file and is_installed(file))
