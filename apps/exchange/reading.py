"""From a file to tables: find the form, the header and the columns."""

import re
from pathlib import Path

from apps.fielddata import dates
from apps.fielddata.declaration import Form
from apps.fielddata.forms import FORMS
from apps.fielddata.kinds import Date
from apps.projects.models import ProjectYear

from . import delimited, mark_import, psc_import
from .tables import File, Options, Table, Unreadable

# Formats of their own. Each gives None for a file that is not in its format.
FORMATS = (psc_import.read, mark_import.read)


def _plain(header: str) -> str:
    return re.sub(r"[^a-z0-9#]+", " ", header.lower()).strip()


def form_named_by(name: str) -> Form | None:
    return FORMS.get(_plain(Path(name).stem).replace(" ", "-"))


def read_path(path: Path, year: ProjectYear, options: Options) -> tuple[list[Table], list[str]]:
    """The tables of a file, or of a folder's files, and the names of files that were skipped."""
    try:
        if not path.is_dir():
            return read_file(File(path, path.name), year, options), []
        if options.form:
            raise Unreadable("--form is for one file; a folder's files are named after the forms.")
        files = sorted(path.iterdir())
        known = [file for file in files if file.is_file() and form_named_by(file.name)]
        if not known:
            raise Unreadable(f"No file in {path} is named after a form, such as weir.csv.")
        tables = [t for file in known for t in read_file(File(file, file.name), year, options)]
        return tables, [file.name for file in files if file not in known]
    except OSError as error:
        raise Unreadable(f"Cannot read {error.filename}: {error.strerror}.") from None


def read_file(file: File, year: ProjectYear, options: Options) -> list[Table]:
    for read in FORMATS:
        if (tables := read(file, year, options)) is not None:
            return tables
    form = options.form or form_named_by(file.name)
    if form is None:
        raise Unreadable(f"Say which form {file.name} is (--form): {', '.join(FORMS)}.")
    table = _table(file.name, delimited.read_cells(file), form, options)
    _settle_dates(table, year, options)
    return [table]


def _table(name: str, cells: list[list[str]], form: Form, options: Options) -> Table:
    for column in filter(None, (*options.mapping.values(), *options.constants)):
        if column not in form.columns:
            raise Unreadable(f"{form.slug} has no column '{column}': {', '.join(form.columns)}.")
    meanings = {
        _plain(spelling): column.name
        for column in form.columns.values()
        for spelling in (column.label, *column.spellings, column.name)
    } | {_plain(header): column for header, column in options.mapping.items()}
    scores = [sum(_plain(cell) in meanings for cell in row) for row in cells[:30]]
    if not any(scores):
        raise Unreadable(f"{name} has no header row with the columns {', '.join(form.columns)}.")
    start = scores.index(max(scores))
    header = cells[start]
    used: dict[str, int] = {}
    for index, text in enumerate(header):
        if column := meanings.get(_plain(text), ""):
            if column in used:
                raise Unreadable(
                    f"{name}: '{header[used[column]]}' and '{text}' both mean {column}. "
                    f'Leave one out with --map "{text}=".'
                )
            used[column] = index
    if missing := [c for c in form.required if c not in used and c not in options.constants]:
        raise Unreadable(
            f"{name} has no column for {', '.join(missing)}. Its headers are {', '.join(header)}. "
            f'Use --map "Header={missing[0]}" or --set {missing[0]}=value.'
        )
    table = Table(name, form, [])
    for number, row in enumerate(cells[start + 1 :], start + 2):
        if any(row[len(header) :]):
            raise Unreadable(f"{name}, row {number}: there are more cells than headers.")
        record = {column: row[i] for column, i in used.items() if i < len(row) and row[i]}
        if record:
            table.records.append((number, {**options.constants, **record}))
    if unused := [text or "(no header)" for i, text in enumerate(header) if i not in used.values()]:
        table.notes.append(f"Columns not used: {', '.join(unused)}.")
    if any(any(row) for row in cells[:start]):
        table.notes.append(f"The header is row {start + 1}; the rows above it were not read.")
    return table


def _settle_dates(table: Table, year: ProjectYear, options: Options) -> None:
    """Read 6/1/2019 in the one order that fits all the file's dates."""
    columns = [name for name, c in table.form.columns.items() if isinstance(c.kind, Date)]
    texts = {record[name] for _, record in table.records for name in columns if name in record}
    found = {text: both for text in texts if (both := dates.readings(text, year))}
    orders: list[dates.Order] = ["month-first", "day-first"]
    fitting = [order for order in orders if all(order in both for both in found.values())]
    order = options.date_order or (fitting[0] if len(fitting) == 1 else None)
    if order is None:
        return
    for _, record in table.records:
        for name in columns:
            if day := found.get(record.get(name, ""), {}).get(order):
                record[name] = day.isoformat()
