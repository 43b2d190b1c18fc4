"""Mark what each step of a slider draws, so that a page can show one step at a time."""

from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib.axes import Axes

from invsim.files.pictures import step_id


@contextmanager
def drawing_step(axes: Axes, step: int | None) -> Iterator[None]:
    """What is drawn in this context belongs to one step. With None, it belongs to all."""
    before = set(axes.get_children())
    yield
    if step is not None:
        for artist in set(axes.get_children()) - before:
            artist.set_gid(step_id(step))
