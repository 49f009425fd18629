"""A sheet is the rows of a form that share a header."""

from collections.abc import Collection, Mapping
from typing import NamedTuple
from urllib.parse import parse_qsl
from uuid import UUID

from django.db.models import Count, Max, Min, Q

from apps.projects.models import ProjectYear

from .declaration import Form
from .models import Row


def header_of(key: str) -> dict[str, str]:
    return dict(parse_qsl(key))


def url_of(year: ProjectYear, form: Form, row: Row, column: str = "") -> str:
    """The grid, with the cursor on this row."""
    key = form.sheet_key(form.values(row))
    return f"{year.url('form', form.slug)}#{key}&row={row.id}&column={column}"


def rows_under(year: ProjectYear, form: Form, header: Mapping[str, str]) -> list[Row]:
    """In the paper's order: by fish number where every row has one, else as they came."""
    values, faults = form.read({c.name: header.get(c.name, "") for c in form.header}, year)
    if faults:
        return []
    # Sorted here, so that SQLite narrows by the date's index instead of sorting by another.
    rows = sorted(form.model.entered(year).filter(**values).order_by(), key=lambda r: r.sequence)
    numbers = {getattr(row, "fish_no", None) for row in rows}
    if None not in numbers and len(numbers) == len(rows):
        rows.sort(key=lambda row: getattr(row, "fish_no", 0))
    return rows


class Places:
    """Names rows as the grid and the printout number them: from 1 on each sheet."""

    def __init__(self, year: ProjectYear) -> None:
        self.year = year
        self._numbers: dict[tuple[str, str], dict[UUID, int]] = {}

    def of(self, form: Form, row: Row) -> str:
        """Such as "Weir sampling, 2009-08-14, page 2, row 6"."""
        key = form.sheet_key(form.values(row))
        if (form.slug, key) not in self._numbers:
            rows = rows_under(self.year, form, header_of(key))
            self._numbers[form.slug, key] = {each.id: n for n, each in enumerate(rows, 1)}
        number = self._numbers[form.slug, key].get(row.id)
        page = getattr(row, "page", None)
        parts = (getattr(row, "date", None), page and f"page {page}", number and f"row {number}")
        return ", ".join([form.title, *(str(part) for part in parts if part)])


class Total(NamedTuple):
    year_id: int
    key: str
    rows: int
    # The revision at which a row of it last changed or was deleted.
    changed: int


def totals(form: Form, year_ids: Collection[int]) -> list[Total]:
    """Every sheet that has rows, the newest first."""
    rows = form.model.objects.filter(project_year__in=year_ids).order_by()
    found = rows.values("project_year", *(column.name for column in form.header)).annotate(
        rows=Count("sequence", filter=Q(deleted=False)),
        changed=Max("revision"),
        first=Min("sequence"),
    )
    return [
        Total(sheet["project_year"], form.sheet_key(sheet), sheet["rows"], sheet["changed"])
        for sheet in found.order_by("-first")
        if sheet["rows"]
    ]
