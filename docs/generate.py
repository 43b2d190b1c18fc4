"""Write the pages that come from the code: models.md and config.schema.json. Run by `make docs`."""

import json
from pathlib import Path

from invsim.catalog import catalog
from invsim.files.document.markdown import markdown_blocks
from invsim.runner.configs.json_schema import config_schema
from invsim.runner.output.descriptions import about, description

_HEAD = """\
<!-- Written by 'make docs' from the models' declarations. -->
# Models

The same names serve in configs and in the [library](library.md). `invsim describe MODEL` prints
these tables. A simulated output `x` comes with its standard error, `x_se`, and an output that a
method does not define is empty. [Limits](limits.md) has the largest and smallest values allowed.
"""


def pages() -> dict[str, str]:
    lines = [_HEAD]
    for name, model in catalog().models.items():
        lines += [f"## `{name}`", "", about(model), "", markdown_blocks(description(model))]
    schema = json.dumps(config_schema(catalog()), indent=1)
    return {"models.md": "\n".join(lines), "config.schema.json": schema + "\n"}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
