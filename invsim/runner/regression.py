"""Compare a new CSV with a stored one."""

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from invsim.core.errors import InputError
from invsim.files.csv_text import NUMBER, csv_rows, stored_rows

RELATIVE = 1e-7
FLOORS = (1e-12, 1e-9)  # the absolute floor is 1e-9 of the column's largest value, within these
BOUND_FACTOR, BOUND_FLOOR = 10, 1e-9  # an error estimate may grow this much, or to this


def agrees(new: str, stored: str, floor: float | None) -> bool:
    """An error estimate has no `floor`: it only has to stay small."""
    if new == stored:
        return True
    if not (NUMBER.fullmatch(new) and NUMBER.fullmatch(stored)):
        return False
    if floor is None:
        return abs(float(new)) <= max(BOUND_FACTOR * abs(float(stored)), BOUND_FLOOR)
    return abs(float(new) - float(stored)) <= RELATIVE * abs(float(new)) + floor


def _floor(cells: Iterable[str]) -> float:
    largest = max((abs(float(cell)) for cell in cells if NUMBER.fullmatch(cell)), default=0.0)
    return min(max(1e-9 * largest, FLOORS[0]), FLOORS[1])


def differences(
    content: bytes, path: Path, keys: Collection[str], bounds: Collection[str]
) -> Iterator[str]:
    """How the CSV stored at `path` differs from `content`, a line for each difference."""
    if not path.is_file():
        yield f"{path}: the file is missing"
        return
    try:
        if path.stat().st_size == len(content) and path.read_bytes() == content:
            return
        stored_header, *stored = stored_rows(path) or [[]]
    except (InputError, OSError) as error:
        yield str(error)
        return
    header, *rows = csv_rows(content, path)
    for name in header:
        if name not in stored_header:
            yield f"{path}: the column {name} is missing"
    for name in stored_header:
        if name not in header:
            yield f"{path}: the column {name} is no longer computed"
    for name in header:
        if stored_header.count(name) > header.count(name):
            yield f"{path}: the column {name} is repeated"
    columns = [(n, k, stored_header.index(n)) for k, n in enumerate(header) if n in stored_header]

    floors = {n: None if n in bounds else _floor(row[k] for row in rows) for n, k, _ in columns}

    def case(row: list[str]) -> str:
        named = [
            f"{name}={row[k][:40]}" for k, name in enumerate(header) if name in keys and row[k]
        ]
        return f" ({', '.join(named)})" if named else ""

    for line, (new, old) in enumerate(zip(rows, stored, strict=False), start=2):
        if any(old[len(stored_header) :]):
            yield f"{path}, line {line}{case(new)}: there are more cells than the header has names"
        old = old + [""] * (len(stored_header) - len(old))
        changed = [
            (n, new[k], old[j]) for n, k, j in columns if not agrees(new[k], old[j], floors[n])
        ]
        if changed and len(rows) != len(stored):
            break  # the rows are out of step from here on
        for name, now, before in changed:
            values = f"stored {before or 'nothing'}, computed {now or 'nothing'}"
            yield f"{path}, line {line}{case(new)}, column {name}: {values}"
    else:
        line = min(len(rows), len(stored)) + 2
    if len(stored) < len(rows):
        yield (
            f"{path}, line {line}: a row is missing{case(rows[line - 2])}; "
            f"{len(stored)} rows are stored and {len(rows)} computed"
        )
    elif len(stored) > len(rows):
        yield f"{path}, line {line}: {len(stored)} rows are stored, but only {len(rows)} computed"
