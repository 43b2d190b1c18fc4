"""From the paths and names on a command line to configs."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from invsim.core import limits
from invsim.core.errors import InputError, suggest
from invsim.runner.configs.bundle import bundled, bundled_names, configs_in
from invsim.runner.configs.config import Config, parse_config
from invsim.runner.configs.document import ConfigDocument
from invsim.runner.configs.yaml_reader import read_document

Source = str | os.PathLike[str] | Mapping[str, Any]


def locate(name: str | os.PathLike[str], folder: Path = Path()) -> list[Path]:
    """The config at a path, the configs in a folder, or those bundled under that name."""
    path, inside = folder / name, bundled("configs") / name
    for candidate in (path, Path(f"{path}.yaml"), inside, Path(f"{inside}.yaml")):
        if os.path.isdir(candidate):  # noqa: PTH112 (Path's raises on a name that is too long)
            if found := configs_in(candidate):
                return found
        elif os.path.exists(candidate):  # noqa: PTH110
            return [candidate]
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{path}: this folder holds no .yaml file.")
    nearby = [*bundled_names(), *(str(near) for near in path.parent.glob("*.y*ml"))]
    hint = suggest(str(name), nearby, otherwise="'invsim list' shows the bundled names.")
    raise InputError(f"{path}: there is no such file, folder or bundled experiment. {hint}")


def configs(sources: Iterable[Source]) -> Iterator[tuple[ConfigDocument, Config]]:
    """Each config once, with `run:` lists followed."""
    seen: set[Path] = set()

    def visit(
        document: ConfigDocument, trail: tuple[Path, ...]
    ) -> Iterator[tuple[ConfigDocument, Config]]:
        config = parse_config(document)
        if not config.run:
            yield document, config
        for key in sorted(config.model_fields_set - {"run", "title"}) if config.run else ():
            raise document.error((key,), f"a config with run holds nothing else. Remove {key}.")
        for index, name in enumerate(config.run):
            try:
                paths = locate(name, document.folder)
                if any(path.resolve() in trail for path in paths):
                    raise InputError(f"{name!r} includes this config again. Remove the loop.")
                if len(trail) > limits.NESTING:
                    raise InputError(
                        f"lists are nested deeper than the limit of {limits.NESTING} levels."
                    )
            except InputError as error:
                raise document.error(("run", index), f"run: {error}") from None
            yield from follow(paths, trail)

    def follow(
        paths: list[Path], trail: tuple[Path, ...]
    ) -> Iterator[tuple[ConfigDocument, Config]]:
        for path in paths:
            if path.resolve() not in seen:
                seen.add(path.resolve())
                yield from visit(read_document(path), (*trail, path.resolve()))

    for source in sources:
        if isinstance(source, Mapping):
            yield from visit(ConfigDocument(dict(source)), ())
        else:
            yield from follow(locate(source), ())
