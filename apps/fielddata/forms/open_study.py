"""Open studies known by their capture histories."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from apps.projects.models import ProjectYear

from ..checks.season import Flag, Season
from ..declaration import Column, Form
from ..kinds import Invalid, Kind, Label, Whole, YesNo
from ..models.open_study import CaptureHistory
from .columns import SAME
from .tallies import MARKING


@dataclass(frozen=True)
class History(Kind):
    """A digit for each occasion: 1 if the fish was caught, else 0."""

    def parse(self, text: str, year: ProjectYear) -> str:
        # An apostrophe in front is how a spreadsheet is made to keep the leading zeros.
        digits = "".join(text.removeprefix("'").split())
        if not re.fullmatch("[01]+", digits):
            raise Invalid("is not a history; write a 1 or 0 for each occasion, such as 01101")
        if "1" not in digits:
            raise Invalid("has no capture")
        return digits


def same_occasions(season: Season, rows: Sequence[CaptureHistory]) -> Iterator[Flag]:
    longest = max((len(row.history) for row in season.rows(CaptureHistory)), default=0)
    for row in rows:
        if len(row.history) < longest:
            message = (
                f"This has {len(row.history)} occasions and others have {longest}. "
                "A spreadsheet may have dropped its leading zeros."
            )
            yield Flag(row, "history", "history_length", message)


CAPTURE_HISTORIES = Form(
    slug="capture-histories",
    title="Capture histories",
    group=MARKING,
    about="An open study known only by its histories: a 1 for each occasion on which the fish was "
    "caught, else 0. Released is about its last capture.",
    model=CaptureHistory,
    body=(
        Column("fish", "Fish", Label(), spellings=("fish id", "tag"), width=13),
        Column("history", "History", History(), spellings=("capture history", "ch"), width=20),
        Column("group", "Group", Label(), fill=SAME, width=10),
        Column("count", "Count", Whole(1, 1_000_000), default=1, spellings=("freq", "frequency")),
        Column("released", "Released", YesNo(), default=True),
    ),
    checks=(same_occasions,),
    start="history",
    links=(("export-mark", "Download for MARK"),),
)

FORMS: tuple[Form, ...] = (CAPTURE_HISTORIES,)
