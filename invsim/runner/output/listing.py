"""What `list` says. It loads no model, so that it answers at once."""

from invsim.files.document.tables import Grid
from invsim.runner.configs.bundle import bundled_config, bundled_names
from invsim.runner.configs.catalog import Catalog
from invsim.runner.configs.yaml_reader import read_text


def _title(name: str) -> str:
    """A bundled config's title. These files are UTF-8, so no time goes on detecting that."""
    path = bundled_config(name)
    return read_text(path.read_text(encoding="utf-8"), path).data["title"]


def listing(catalog: Catalog) -> list[Grid]:
    titles = [[name, _title(name)] for name in bundled_names()]
    return [
        Grid.of_text("Experiments: invsim run NAME", ["name", "title"], titles),
        Grid.of_text(
            "Models: invsim describe NAME", ["name", "what it is"], [*catalog.summaries.items()]
        ),
    ]
