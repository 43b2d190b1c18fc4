"""Tell the files that an experiment's earlier runs wrote from the user's own.

A record's checksums settle it. But a record is not kept under version control, so it may be absent
or out of date, and then a file is known by what it holds.
"""

from collections.abc import Collection, Iterable
from functools import cached_property
from pathlib import Path

from invsim.core.results import FIRST_RELEASE, declared_tables, outputs
from invsim.files.csv_text import stored_header, stored_rows
from invsim.files.document.html import is_our_html
from invsim.files.document.latex import is_our_latex
from invsim.files.document.markdown import is_our_markdown
from invsim.files.pictures import is_our_picture
from invsim.runner.analysis.record import read_record, record_path
from invsim.runner.analysis.stored import csv_path, files_of
from invsim.runner.configs.experiment import Catalog, Experiment
from invsim.runner.output.report.stamps import is_report

PICTURES = ("png", "pdf", "svg")
_OUTPUT_SUFFIXES = ("csv", "tex", "md", "html", "xlsx", *PICTURES)


class Ownership:
    """`columns` are those of the cases just computed, since a user's model declares none."""

    def __init__(
        self, experiment: Experiment, catalog: Catalog, folder: Path, columns: Collection[str] = ()
    ) -> None:
        self._experiment, self._catalog, self._columns = experiment, catalog, columns
        self._folder, self._stem = folder, (folder / experiment.name).name
        self._cases = csv_path(folder, experiment.name, "cases")
        self._record = read_record(record_path(folder, experiment.name))

    def is_ours(self, path: Path) -> bool:
        """Whether a run may replace this file."""
        table, _, suffix = path.name.removeprefix(f"{self._stem}.").rpartition(".")
        if suffix == "json":
            return self._record is not None or self._has_cases
        if self._record and self._record.wrote(path):
            return True
        if suffix == "csv" and table in ("", "partial"):
            return self._holds_cases(path) or (table == "partial" and self._holds_keys(path))
        if suffix == "csv":
            return self._has_run and not self._is_another_experiment(table)
        if suffix in PICTURES:
            return (suffix == "png" and self._has_cases) or is_our_picture(
                path.read_bytes(), suffix
            )
        if suffix == "xlsx":
            from invsim.files.document.xlsx import is_our_workbook

            return is_our_workbook(path)
        text = path.read_text(encoding="utf-8", errors="replace")
        if suffix in ("tex", "html"):  # An experiment that is called report has the report's names.
            return (is_our_latex if suffix == "tex" else is_our_html)(text) and not is_report(path)
        titles = (
            self._experiment.title,
            self._experiment.name,
            self._record and self._record.title,
        )
        return self._has_run and any(is_our_markdown(text, t) for t in titles if t)

    def leftovers(self, written: Collection[Path]) -> tuple[list[Path], list[Path]]:
        """Files named like outputs that a run does not write: those to remove, and the others.

        Removing asks for more than replacing does, since nobody asked for it: a LaTeX table that
        may have been edited is left.
        """
        remove, keep = list[Path](), list[Path]()
        for path in files_of(self._folder, self._experiment.name):
            table, _, suffix = path.name.removeprefix(f"{self._stem}.").rpartition(".")
            is_output = suffix == "csv" if table else suffix in _OUTPUT_SUFFIXES
            if path in written or not is_output or not path.is_file():
                continue
            if self._record and path.name in self._record.files:
                ours = self._record.wrote(path)
            elif table == "partial":
                ours = self.is_ours(path)
            elif table and self._is_another_experiment(table.partition(".")[0]):
                continue
            else:
                ours = table in self._known_tables and self._has_cases and self._holds_keys(path)
            (remove if ours else keep).append(path)
        return remove, keep

    @cached_property
    def _has_cases(self) -> bool:
        return self._cases.is_file() and self._holds_cases(self._cases)

    @cached_property
    def _has_run(self) -> bool:
        """Also if the cases were deleted, as people do to make a program start afresh."""
        picture = self._cases.with_name(f"{self._stem}.png")
        drawn = picture.is_file() and is_our_picture(picture.read_bytes(), "png")
        return self._has_cases or (not self._cases.exists() and (bool(self._record) or drawn))

    def _holds_cases(self, path: Path) -> bool:
        """Any model's outputs count, since the config may have named another model before."""
        header, record = set(stored_header(path)), self._record
        known: list[Iterable[str]] = [self._columns, record.columns if record else ()]
        for model in self._catalog.models.values():
            usual = {k: v for k, v in outputs(model.result).items() if not v["occasional"]}
            known.append([name for name, about in usual.items() if about["since"] == FIRST_RELEASE])
        if any(columns and header >= set(columns) for columns in known):
            return True
        # A record of format 1 lists no columns, and a user's model may have gained one since.
        if record and not record.columns and header & set(self._columns) and self._holds_keys(path):
            return len(stored_rows(path)) == record.cases + 1
        return False

    def _holds_keys(self, path: Path) -> bool:
        """Each of an experiment's tables starts with the parameters that its cases vary."""
        header = {name.removesuffix("_given") for name in stored_header(path)}
        return all(header >= set(design.varied) for design in self._experiment.designs)

    def _is_another_experiment(self, table: str) -> bool:
        """study.v2.csv may be the cases of an experiment that is called study.v2."""
        names = (f"{self._stem}.{table}.{suffix}" for suffix in ("run.json", "png"))
        return any(self._cases.with_name(name).exists() for name in names)

    @property
    def _known_tables(self) -> set[str]:
        results = (design.model.result for design in self._experiment.designs)
        return {"best", *(table for result in results for table in declared_tables(result))}
