"""Small files, and what they left in the database."""

import io

from xlsxwriter import Workbook

from apps.exchange.exporting import write_form
from apps.fielddata.forms import FORMS


def exported(year, form):
    out = io.StringIO()
    write_form(out, year, FORMS[form])
    return out.getvalue()


def stored(year, form, columns):
    """Each row's texts in these columns, joined by |."""
    rows = (FORMS[form].texts(row) for row in FORMS[form].model.entered(year))
    return ["|".join(row[name] for name in columns.split()) for row in rows]


def workbook(**sheets):
    """Each sheet is a list of rows, or a function of the workbook and the worksheet."""
    out = io.BytesIO()
    with Workbook(out, {"default_date_format": "d-mmm"}) as book:
        for name, content in sheets.items():
            sheet = book.add_worksheet(name)
            if callable(content):
                content(book, sheet)
            else:
                for number, row in enumerate(content):
                    sheet.write_row(number, 0, row)
    return out.getvalue()
