"""Restate a table of claims for the report.

Stored configs name the rows of `claims` by their wording, so that table cannot change. The table
`statements` has the same findings as whole sentences, each with its place in the paper.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from invsim.papers.claims import Frames, claims


@dataclass(frozen=True)
class Statement:
    """`holds` turns our number into true or false, where the paper prints no number."""

    place: str
    words: str
    holds: Callable[[Any], bool] | None = None


def reword(tables: Frames, statements: Mapping[str, Statement]) -> Frames:
    """The table `statements`, from those rows of `claims` that have one."""
    found = {}
    for claim, ours in zip(tables["claims"]["claim"], tables["claims"]["value"], strict=True):
        if statement := statements.get(claim):
            words = f"{statement.words} ({statement.place})"
            found[words] = statement.holds(ours) if statement.holds else ours
    return claims(found, "statements")
