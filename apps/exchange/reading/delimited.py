"""CSV and TSV, in the encodings and separators that spreadsheets write."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from ..limits import Meter
from ..tables import File, Question, Sheet, Unanswered, Unreadable

SEPARATORS = ",;\t|"
ENCODINGS = {
    "cp1252": "Western European (Windows)",
    "mac-roman": "Western European (old Mac)",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "gbk": "Chinese",
    "cp949": "Korean",
}

# A spreadsheet runs a cell that starts like this as a formula, unless a quote comes first.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
# How other programs keep a spreadsheet from dropping leading zeros.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
# What surrogateescape makes of a byte that is not UTF-8.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def guard(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def decode(data: bytes) -> str:
    """By its byte-order mark, else as UTF-8, else as Windows text."""
    return _decode(data)[0]


def _decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether Windows text had to be assumed."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32"), False
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16"), False
    for zeros, encoding in ((data[1:16:2], "utf-16-le"), (data[:16:2], "utf-16-be")):
        if zeros == bytes(8):
            return data.decode(encoding), False
    # Byte by byte, because a file edited on two systems holds both.
    text, strays = _STRAY_BYTE.subn(
        lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"),
        data.decode("utf-8-sig", "surrogateescape"),
    )
    return text, bool(strays)


def _text(file: File, encoding: str) -> tuple[str, list[str]]:
    data = file.path.read_bytes()
    try:
        if encoding:
            return data.decode(encoding).removeprefix("\ufeff"), []
        text, assumed = _decode(data)
    except (UnicodeError, LookupError):
        raise Unreadable(
            f"{file.name} is not {encoding or 'readable'} text. Save it as CSV UTF-8."
        ) from None
    start = text[:4096]
    if len(re.findall("[\x00-\x08\x0e-\x19]", start)) * 20 > len(start):
        raise Unreadable(f"{file.name} is not a text file or a workbook. Save it as CSV UTF-8.")
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|%PDF)", start, re.IGNORECASE):
        raise Unreadable(f"{file.name} is a web page, XML or PDF. Save the table as .xlsx or CSV.")
    if not assumed:
        return text, []
    # Western words have an accent here and there; other scripts come out as runs of them.
    if odd := re.search(r"[^\x00-\x7f]{3}|(?:[^\x00-\x7f][!-~]?){4}|\ufffd", text):
        line = text.count("\n", 0, odd.start()) + 1
        asked = f"{file.name} is not UTF-8, and line {line} reads '{odd[0]}'. What is its encoding?"
        raise Unanswered([Question("encoding", asked, "--encoding, such as cp1251", ENCODINGS)])
    word = re.findall(r"\w{0,12}[^\x00-\x7f]\w{0,12}", text)[0]
    return text, [f"It is not UTF-8, so it was read in the Windows encoding, as in '{word}'."]


def _separator(text: str) -> str:
    """The one that cuts the most lines into the same number of cells."""

    def fit(separator: str) -> tuple[int, int]:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            lines = io.StringIO(text[:100_000], newline="")
            widths.update(map(len, islice(csv.reader(lines, delimiter=separator), 200)))
        split = [(lines, width) for width, lines in widths.items() if width > 1]
        return sum(lines for lines, _ in split) + max(split, default=(0, 0))[0], max(widths or [0])

    return max(SEPARATORS, key=fit)


def _cell(text: str) -> str:
    text = text.strip().strip("\0\ufeff")
    if text.startswith("=") and (kept := _KEPT_AS_TEXT.fullmatch(text)):
        return kept[1]
    return unguard(text)


def read_sheet(file: File, encoding: str = "") -> Sheet:
    text, notes = _text(file, encoding)
    text = text.removesuffix("\x1a")
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text, re.IGNORECASE)
    sheet = Sheet("", [], declared[1] if declared else _separator(text), notes=notes)
    meter, number = Meter(file.name), 0
    meter.pass_over(text.count(sheet.separator) + max(map(text.count, "\r\n")))
    lines = io.StringIO(text, newline="")
    del text
    reader = csv.reader(lines, delimiter=sheet.separator, strict=True, skipinitialspace=True)
    # Equal cells share one string, which halves the memory of a long file.
    seen: dict[str, str] = {}
    try:
        for number, row in enumerate(reader, 1):
            cells = [seen.get(cell) or seen.setdefault(cell, _cell(cell)) for cell in row]
            if any(cells) and not (declared and number == 1):
                meter.count(number, len(cells))
                sheet.rows.append((number, cells))
    except csv.Error as error:
        raise Unreadable(
            f"{file.name}, row {number + 1}: {error}. Look for an unpaired quotation mark."
        ) from None
    return sheet
