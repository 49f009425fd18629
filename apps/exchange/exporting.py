"""Rows out as CSV that the import reads back."""

import csv
from collections.abc import Iterable, Sequence
from typing import Protocol

from apps.fielddata.declaration import Form
from apps.fielddata.kinds import Number
from apps.projects.models import ProjectYear

from .delimited import guard


class Writable(Protocol):
    def write(self, text: str, /) -> object: ...


def write_values(out: Writable, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Plain values as CSV, with text guarded against being run as a formula."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([guard(c) if isinstance(c, str) else c for c in row] for row in rows)


def write_form(out: Writable, year: ProjectYear, form: Form) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(form.columns)
    for row in form.model.entered(year).iterator():
        writer.writerow(
            text if isinstance(form.columns[name].kind, Number) else guard(text)
            for name, text in form.texts(row).items()
        )
