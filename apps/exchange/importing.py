"""Storing the tables of an import: all or nothing, and nothing twice."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import uuid4

from django.db import transaction

from apps.fielddata import saving
from apps.fielddata.declaration import Form
from apps.fielddata.edits import Author, Edit
from apps.fielddata.models import Source
from apps.projects.models import ProjectYear, User

from .tables import Table


@dataclass(frozen=True)
class Imported:
    table: Table
    added: int
    # The file's row numbers that were stored already.
    present: list[int]

    def messages(self) -> list[str]:
        lines = [f"{self.added:,} added, {len(self.present):,} already there.", *self.table.notes]
        if self.added and self.present:
            lines.append(
                "If this file corrects an earlier one, each corrected row now stands twice: "
                "delete the old one."
            )
        return [f"{self.table.file} ({self.table.form.slug}): {line}" for line in lines]


def import_tables(
    year: ProjectYear, tables: Sequence[Table], *, by: User | None = None, dry_run: bool = False
) -> list[Imported]:
    """Raises Rejected, naming every row that cannot be true, or Locked."""
    with transaction.atomic():
        # Held from here, so that two imports of one file cannot both find it new.
        year.hold()
        edits: list[Edit] = []
        report = []
        for table in tables:
            new, present = _split(year, table)
            edits += new
            report.append(Imported(table, len(new), present))
        saving.save_all(year, edits, Author(by, Source.IMPORT, uuid4()))
        transaction.set_rollback(dry_run)
    return report


def _split(year: ProjectYear, table: Table) -> tuple[list[Edit], list[int]]:
    """The rows to add, and the numbers of those that are stored already."""
    form = table.form
    digests = []
    for _, record in table.records:
        values, faults = form.read(record, year)
        digests.append(None if faults else form.digest(form.complete(values)))
    stored = _stored(year, form, Counter(digests))
    new, present = [], []
    for (number, record), digest in zip(table.records, digests, strict=True):
        if stored[digest] > 0:
            stored[digest] -= 1
            present.append(number)
        else:
            new.append(Edit(form, record, place=f"{table.file}, row {number}"))
    return new, present


def _stored(year: ProjectYear, form: Form, wanted: Counter[str | None]) -> Counter[str | None]:
    """How many of each wanted row are stored.

    A stored row stands for one row of the file: as it is now, or else as it first came, so
    that importing again neither undoes a correction nor brings back a deleted row.
    """
    found: Counter[str | None] = Counter()
    origins = []
    rows = form.model.objects.filter(project_year=year)
    for values in rows.values("origin", "version", *form.columns).iterator():
        origin, version = values.pop("origin"), values.pop("version")
        current = origin if version == 1 else form.digest(values)
        if found[current] < wanted[current]:
            found[current] += 1
        else:
            origins.append(origin)
    found.update(origins)
    return found
