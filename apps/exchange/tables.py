"""What a file is read into, whatever its format."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from apps.fielddata.dates import Order
from apps.fielddata.declaration import Form
from apps.projects.errors import Refused


class Unreadable(Refused):
    code = "unreadable_file"


@dataclass(frozen=True)
class File:
    path: Path
    # What messages call it. An upload's path is only a temporary one.
    name: str


@dataclass(frozen=True)
class Options:
    """The user's answers about a file."""

    form: Form | None = None
    # Header to column; a blank column leaves that header out.
    mapping: Mapping[str, str] = field(default_factory=dict)
    # Values for columns that the file lacks or leaves blank.
    constants: Mapping[str, str] = field(default_factory=dict)
    date_order: Order | None = None


@dataclass
class Table:
    """One form's rows from one file, as text by column name."""

    file: str
    form: Form
    # Each with its row number in the file.
    records: list[tuple[int, dict[str, str]]]
    # What was left out or assumed. Nothing is dropped or guessed in silence.
    notes: list[str] = field(default_factory=list)
