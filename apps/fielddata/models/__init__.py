from . import open_study, smolt
from .adults import AslFish, CapturedFish, Fish, WeirFish
from .bookkeeping import Acceptance, Change, Conflict, FormState, Verification
from .row import Row, Source
from .tallies import (
    ClipTally,
    Environment,
    InspectionTally,
    MarkingTally,
    MarkPeriod,
    Passage,
    RadioDetection,
    RadioTag,
    ReportedEstimate,
    Survey,
)

__all__ = [
    "Acceptance",
    "AslFish",
    "CapturedFish",
    "Change",
    "ClipTally",
    "Conflict",
    "Environment",
    "Fish",
    "FormState",
    "InspectionTally",
    "MarkPeriod",
    "MarkingTally",
    "Passage",
    "RadioDetection",
    "RadioTag",
    "ReportedEstimate",
    "Row",
    "Source",
    "Survey",
    "Verification",
    "WeirFish",
    "open_study",
    "smolt",
]
