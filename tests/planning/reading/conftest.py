import pandas as pd
import pytest

from invsim.planning.reading.options import ReadOptions
from invsim.planning.reading.reader import read_history


@pytest.fixture
def write(tmp_path):
    """Writes bytes, or text in which | ends a line."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(
            content.replace("|", "\n").encode() if isinstance(content, str) else content
        )
        return path

    return write


@pytest.fixture
def read(write):
    """Reads a frame, or whatever `write` takes."""

    def read(source, columns=(), items=None, in_stock=None, **options):
        if not isinstance(source, pd.DataFrame):
            source = write("history.csv", source)
        items = write("items.csv", items) if isinstance(items, str) else items
        return read_history(source, ReadOptions(**options), columns, items=items, in_stock=in_stock)

    return read
