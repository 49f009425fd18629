"""Adults, as tallies and logs."""

from dataclasses import replace

from .. import models
from ..checks import tallies as checks
from ..declaration import Column, Fill, Form
from ..fish_kinds import Event, Transmitter
from ..kinds import Code, Date, Number, Option, Time, Whole, YesNo
from ..rules import AtMost, CountFitsStatus
from .columns import (
    AIR_TEMP,
    DATE,
    FISH_COUNT,
    LENGTH,
    LOCATION,
    MARK,
    SAME,
    SEX,
    SPECIES,
    TAG,
    WATER_LEVEL,
    WATER_TEMP,
    WEATHER,
)

MARKING = "Mark-recapture tallies"
COUNTS = "Counts and conditions"

INSPECTED = Column("inspected", "Inspected", FISH_COUNT, spellings=("examined",))
TRANSMITTER = Column(
    "transmitter", "Transmitter", Transmitter(), spellings=("frequency",), width=11
)


def _codes(*codes: str, open: bool = False) -> Code:
    return Code(tuple(Option(code, key=code[0]) for code in codes), open=open)


MARKING_TALLY = Form(
    slug="marking-tally",
    title="Marking tally",
    group=MARKING,
    about="A row for each set: the fish given a batch mark and released (event 1).",
    model=models.MarkingTally,
    body=(
        DATE,
        Column("time", "Time", Time(), width=5),
        LOCATION,
        Column("marked", "Marked", FISH_COUNT, spellings=("number marked",)),
        replace(MARK, label="Mark", fill=Fill("schedule"), spellings=("punch",)),
        Column("radio_tags", "Radio tags", FISH_COUNT),
        WATER_TEMP,
    ),
    checks=(checks.tally_marks, checks.also_fish_rows),
)

INSPECTION_TALLY = Form(
    slug="inspection-tally",
    title="Inspection tally",
    group=MARKING,
    about="Fish checked for marks (event 2). Inspected includes the recaptures; "
    "where marks are read, use a row for each mark.",
    model=models.InspectionTally,
    body=(
        DATE,
        LOCATION,
        INSPECTED,
        Column("recaptured", "Recaptured", FISH_COUNT, spellings=("recaptures", "recaps")),
        replace(MARK, label="Mark read", spellings=("punch",)),
    ),
    rules=(AtMost("recaptured", "inspected"),),
    checks=(checks.tally_marks, checks.also_fish_rows),
)

MARK_SCHEDULE = Form(
    slug="mark-schedule",
    title="Mark schedule",
    group=MARKING,
    about="The punch given in each period. A mark may come round again.",
    model=models.MarkPeriod,
    body=(
        Column("start_date", "From", Date(), spellings=("start",), width=10),
        Column("end_date", "To", Date(), spellings=("end",), width=10),
        replace(MARK, label="Mark", spellings=("punch",), width=14),
        Column("event", "Event", Event(), default=1, width=4),
    ),
    rules=(AtMost("start_date", "end_date"),),
    checks=(checks.overlapping_periods,),
)

RADIO_TAGS = Form(
    slug="radio-tags",
    title="Radio tags",
    group=MARKING,
    about="A row for each radio-tagged fish, and whether it was available to event 2.",
    model=models.RadioTag,
    body=(
        DATE,
        TRANSMITTER,
        TAG,
        SEX,
        LENGTH,
        Column(
            "available",
            "Available",
            Code((*YesNo().options, Option("unknown", key="u", spellings=("u", "?")))),
            default="unknown",
        ),
        Column("last_location", "Last location", width=14),
        Column("recovered_date", "Recovered", Date(in_season=False), width=10),
    ),
    rules=(AtMost("date", "recovered_date"),),
    checks=(checks.transmitters,),
    links=(("radio-tracks", "Tracks"),),
)

RADIO_DETECTIONS = Form(
    slug="radio-detections",
    title="Radio-tag detections",
    group=MARKING,
    about="A row each time a transmitter is heard.",
    model=models.RadioDetection,
    body=(DATE, TRANSMITTER, Column("status", "Live or dead", _codes("live", "dead")), LOCATION),
    checks=(checks.detections,),
    start="transmitter",
    links=(("radio-tracks", "Tracks"),),
)

PASSAGE = Form(
    slug="passage",
    title="Weir passage",
    group=COUNTS,
    about="Fish passed at the weir. A day may have several rows; a blank count is not zero.",
    model=models.Passage,
    body=(
        DATE,
        replace(SPECIES, fill=SAME),
        Column(
            "count",
            "Count",
            Whole(-1_000_000, 10_000_000, usual=(0, 1_000_000)),
            spellings=("passage", "daily count"),
        ),
        Column(
            "status",
            "Status",
            Code(
                (
                    Option("counted", key="c", spellings=("counted live", "complete")),
                    Option("partial", key="p", spellings=("incomplete", "partial count")),
                    Option("not counted", key="n", spellings=("no count",)),
                    Option("estimated", key="e", spellings=("estimated live", "interpolated")),
                )
            ),
        ),
    ),
    rules=(CountFitsStatus(),),
    links=(("passage", "Daily and cumulative summary"),),
)

SURVEYS = Form(
    slug="surveys",
    title="Surveys",
    group=COUNTS,
    about="A row for each reach counted from the air, a boat or on foot.",
    model=models.Survey,
    body=(
        DATE,
        Column("method", "Method", _codes("aerial", "boat", "foot", open=True), fill=SAME),
        Column("reach", "Reach", width=24),
        Column("count", "Count", FISH_COUNT),
        Column("conditions", "Conditions", width=24),
        Column("use", "Use", YesNo(), default=True, width=4),
    ),
)

CLIP_TALLY = Form(
    slug="clip-tally",
    title="Adipose clip tally",
    group=COUNTS,
    about="Adults checked for a missing adipose fin.",
    model=models.ClipTally,
    body=(DATE, INSPECTED, Column("adipose_clips", "Adipose clips", FISH_COUNT)),
    rules=(AtMost("adipose_clips", "inspected"),),
    checks=(checks.also_clip_rows,),
)

ENVIRONMENT = Form(
    slug="environment",
    title="Water and weather",
    group=COUNTS,
    about="A row for each reading.",
    model=models.Environment,
    body=(DATE, WATER_LEVEL, WATER_TEMP, AIR_TEMP, WEATHER),
)

REPORTED_ESTIMATES = Form(
    slug="reported-estimates",
    title="Reported estimates",
    group=COUNTS,
    about="Figures for this year that were worked out elsewhere.",
    model=models.ReportedEstimate,
    body=(
        Column(
            "quantity",
            "Quantity",
            Code(
                (
                    Option("escapement", key="e"),
                    Option("smolt", key="s"),
                    Option("harvest", key="h"),
                    Option("peak_count", "peak count", "p"),
                )
            ),
            width=11,
        ),
        Column("estimate", "Estimate", Number(most=1_000_000_000), width=10),
        Column("se", "SE", Number(most=1_000_000_000), spellings=("standard error",)),
        Column("source", "Source", width=30),
    ),
    checks=(checks.reported_twice,),
)

FORMS = (
    MARKING_TALLY,
    INSPECTION_TALLY,
    MARK_SCHEDULE,
    RADIO_TAGS,
    RADIO_DETECTIONS,
    PASSAGE,
    SURVEYS,
    CLIP_TALLY,
    ENVIRONMENT,
    REPORTED_ESTIMATES,
)
