"""The kinds of file that a document can be saved as."""

from importlib import import_module

from .document import Document

_OFFICE = "application/vnd.openxmlformats-officedocument"
CONTENT_TYPES = {
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
}


def write(document: Document, suffix: str) -> bytes:
    # Loaded on use, because the writers bring in Matplotlib, which takes a second.
    writer = import_module({"docx": ".word", "xlsx": ".excel"}[suffix], __package__)
    return writer.write(document)
