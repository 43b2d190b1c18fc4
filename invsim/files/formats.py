"""The formats that a command can be asked to write."""

from collections.abc import Iterable, Sequence

from invsim.core.errors import InputError, suggest

FORMATS = {"latex": "tex", "markdown": "md", "xlsx": "xlsx", "pdf": "pdf", "svg": "svg"}
FORMATS |= {"html": "html"}  # last, so that it has the notes that drawing the others gives


def check_formats(
    formats: str | Iterable[str], offered: Sequence[str] = tuple(FORMATS)
) -> list[str]:
    """The files' suffixes, from names or suffixes that may be joined by commas."""
    words = (formats if isinstance(formats, str) else ",".join(formats)).lower().split(",")
    suffixes = [FORMATS.get(word.strip(), word.strip()) for word in words]
    allowed = [FORMATS[name] for name in offered]
    for suffix in suffixes:
        if suffix not in ("", "csv", "png", *allowed):
            raise InputError(
                f"{suffix!r} is not a format here. {suggest(suffix, offered)}", "formats"
            )
    return [suffix for suffix in allowed if suffix in suffixes]
