"""How large a file may be. docs/files.md states the same."""

import zipfile

from .tables import File, Unreadable

MAX_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_PARTS = 2_000
MAX_ROWS = 500_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_WITH_BLANKS = 40_000_000


def check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise Unreadable(f"{name} is larger than {MAX_BYTES // 2**20} MB. Split it.")


def check_unpacked(file: File, packed: zipfile.ZipFile) -> None:
    """By the sizes it declares, past which zipfile does not read."""
    parts = packed.infolist()
    if len(parts) > MAX_PARTS:
        raise Unreadable(f"{file.name} holds more than {MAX_PARTS:,} files. Split it.")
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        most = MAX_UNPACKED_BYTES // 2**20
        raise Unreadable(f"{file.name} unpacks to more than {most} MB. Split it.")


class Meter:
    """Counts one file's rows as they are read, and stops at the first one too many."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows = self.cells = self.passed = 0

    def pass_over(self, cells: int) -> None:
        """Blank cells are free, but reading them still takes time."""
        self.passed += cells + 1
        if self.passed > MAX_WITH_BLANKS:
            raise Unreadable(
                f"{self.name} has more than {MAX_WITH_BLANKS:,} cells, blank ones included. "
                "Delete the empty rows and columns, or split it."
            )

    def count(self, number: int, width: int) -> None:
        self.rows += 1
        self.cells += width
        if width > MAX_COLUMNS:
            raise Unreadable(
                f"{self.name}, row {number}: there are more than {MAX_COLUMNS:,} columns. "
                "Delete those that are not needed."
            )
        if self.rows > MAX_ROWS:
            raise Unreadable(f"{self.name} has more than {MAX_ROWS:,} rows. Split it.")
        if self.cells > MAX_CELLS:
            raise Unreadable(f"{self.name} has more than {MAX_CELLS:,} cells. Split it.")
