"""The configs and results that come with invsim."""

from pathlib import Path

import invsim

_SUFFIXES = (".yaml", ".yml")


def bundled(folder: str) -> Path:
    """The folder configs or results: inside an installed wheel, or beside a clone's package."""
    package = Path(invsim.__file__).resolve().parent
    inside = package / "bundled" / folder
    return inside if inside.is_dir() else package.parent / folder


def bundled_config(name: str) -> Path:
    return bundled("configs") / f"{name}.yaml"


def bundled_name(path: Path | None) -> str | None:
    """What a bundled config is called on the command line; None for any other."""
    root = bundled("configs")
    if path is None or not path.resolve().is_relative_to(root):
        return None
    return path.resolve().relative_to(root).with_suffix("").as_posix()


def bundled_names() -> list[str]:
    return [name for path in configs_in(bundled("configs")) if (name := bundled_name(path))]


def configs_in(folder: Path) -> list[Path]:
    """The configs under a folder, in natural order, so that table10 follows table9."""

    def order(path: Path) -> list[tuple[str, int, str]]:
        return [(step.rstrip("0123456789"), len(step), step) for step in path.with_suffix("").parts]

    found = [path for path in folder.rglob("*") if path.suffix.lower() in _SUFFIXES]
    visible = [p for p in found if not any(s.startswith(".") for s in p.relative_to(folder).parts)]
    return sorted(visible, key=order)
