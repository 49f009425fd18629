"""CSV and TSV, in the encodings and separators that spreadsheets write."""

import codecs
import csv
import io
import re

from .tables import File, Unreadable

MAX_BYTES = 200 * 2**20

# A spreadsheet runs a cell that starts like this as a formula, unless a quote comes first.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def guard(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def decode(data: bytes) -> str:
    """By its byte-order mark, else as UTF-8, else as Windows text."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def read_cells(file: File) -> list[list[str]]:
    """Every row of the file, blank ones too, so that numbering matches a spreadsheet's."""
    if file.path.stat().st_size > MAX_BYTES:
        raise Unreadable(f"{file.name} is larger than {MAX_BYTES // 2**20} MB. Split it.")
    try:
        text = decode(file.path.read_bytes())
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise Unreadable(f"{file.name} is not a text file. Save it as CSV UTF-8.")
    lines = text[:20_000].splitlines()
    separator = max(",;\t", key=lambda each: sum(each in line for line in lines))
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True):
            rows.append([unguard(cell.strip()) for cell in row])
    except csv.Error as error:
        raise Unreadable(
            f"{file.name}, row {len(rows) + 1}: {error}. Look for an unpaired quotation mark."
        ) from None
    return rows
