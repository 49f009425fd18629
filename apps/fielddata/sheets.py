"""A sheet is the rows of a form that share a header."""

from collections.abc import Mapping
from urllib.parse import parse_qsl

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
