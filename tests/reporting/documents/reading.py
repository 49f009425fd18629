"""Reading documents back."""

import io

import docx
import openpyxl

from apps.reporting.blocks import Table
from apps.reporting.documents.paper import text_of


def texts(document):
    """Every heading, notice and paragraph."""
    return [item.block.text for item in document.items if hasattr(item.block, "text")]


def table(document, caption):
    """The rows, as shown, of the one table whose caption starts so."""
    blocks = (item.block for item in document.items if isinstance(item.block, Table))
    [found] = [block for block in blocks if block.caption.startswith(caption)]
    return [[text_of(cell) for cell in row] for row in found.rows]


def word(content):
    return docx.Document(io.BytesIO(content))


def styled(opened, style):
    return [paragraph.text for paragraph in opened.paragraphs if paragraph.style.name == style]


def word_rows(opened):
    return [[cell.text for cell in row.cells] for each in opened.tables for row in each.rows]


def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def sheet_captioned(book, caption):
    [found] = [sheet for sheet in book if f". {caption}" in sheet["A1"].value]
    return found


def summary(document):
    """The rows of the first table, which lists the estimates."""
    first = next(item.block for item in document.items if isinstance(item.block, Table))
    return [[text_of(cell) for cell in row] for row in first.rows]
