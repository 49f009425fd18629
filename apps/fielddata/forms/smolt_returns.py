"""The forms of the year when tagged fish return."""

from dataclasses import replace

from apps.estimators.fishery_calendar import QUADRANTS

from ..checks import smolt_returns as checks
from ..declaration import Column, Fill, Form
from ..kinds import Code, Date, Label, Number, Option, Whole
from ..models import smolt as models
from ..rules import AtMost
from ..smolt_kinds import Digits, RecapturedWereReleased, StatusFitsCode
from .columns import DATE, FISH_COUNT, HEAD_TAG, LENGTH, LOCATION, SAME, SEX
from .smolt_columns import SMOLT, TAG_CODE
from .tallies import INSPECTED, MARKING

# Fisheries open before the river's season does.
ANY_DATE = Date(in_season=False)
CATCH = Whole(most=1_000_000_000)

FISHERY = Column(
    "fishery",
    "Fishery",
    Code(
        (
            Option("troll", key="t"),
            Option("seine", key="p"),
            Option("gillnet", key="g"),
            Option("sport", key="s"),
        ),
        open=True,
    ),
    spellings=("gear class",),
    fill=SAME,
    width=12,
)
STAT_WEEK = Column("stat_week", "Stat week", Whole(1, 54), spellings=("week",), width=4)
FROM_PSC = (
    Column("location_code", "PSC location", Label(), width=12),
    Column("sample_class", "PSC sample class", width=12),
    Column("catch_sample_id", "PSC sample id", Label(), width=12),
)

HEADS = Form(
    slug="heads",
    title="Escapement heads",
    group=SMOLT,
    about="Heads sent to the tag laboratory, and what it found in them.",
    model=models.Head,
    body=(
        DATE,
        LOCATION,
        HEAD_TAG,
        SEX,
        LENGTH,
        Column(
            "status",
            "Status",
            Code(tuple(Option(s, key=s[0]) for s in ("sent", "decoded", "no tag", "lost"))),
        ),
        TAG_CODE,
        Column("count", "Heads", Whole(1, 1_000_000), default=1, width=4),
    ),
    rules=(StatusFitsCode(),),
    checks=(checks.head_twice, checks.other_stock, checks.heads_and_clips),
    links=(("head-list", "Fill from the fish rows, and print for the tag laboratory"),),
)

MARINE_RECOVERIES = Form(
    slug="marine-recoveries",
    title="Marine recoveries",
    group=SMOLT,
    about="A row for each of this stock's tags found in a fishery. A PSC file can fill it.",
    model=models.MarineRecovery,
    body=(
        replace(HEAD_TAG, spellings=("head", "head number")),
        TAG_CODE,
        FISHERY,
        replace(DATE, kind=ANY_DATE, spellings=("date (cwt)", "recovery date")),
        STAT_WEEK,
        Column(
            "quadrant",
            "Quadrant",
            Code(tuple(Option(name, key=str(n)) for n, name in enumerate(QUADRANTS, 1))),
            width=4,
        ),
        Column("district", "District", Digits(), width=5),
        Column("subdistrict", "Subdistrict", Digits(), spellings=("sub-district",), width=4),
        LENGTH,
        Column("port", "Port", spellings=("survey site",), width=14),
        Column(
            "sample_type",
            "Sample",
            Code((Option("random", key="r"), Option("select", key="s", spellings=("voluntary",)))),
            fill=SAME,
        ),
        Column("period", "PSC period", Digits(), width=4),
        *FROM_PSC,
    ),
    checks=(checks.other_stock, checks.recovery_twice, checks.recovery_places),
)

CATCH_SAMPLE = Form(
    slug="catch-sample",
    title="Catch samples",
    group=SMOLT,
    about="A row for each fishery stratum. Area is a quadrant (NW), district (113), "
    "subdistrict (113-41) or, for sport, a port.",
    model=models.CatchSample,
    body=(
        FISHERY,
        Column("area", "Area", Digits(), width=9),
        Column("period", "Period", Digits(), width=4),
        Column("start_date", "From", ANY_DATE, spellings=("start",), width=10),
        Column("end_date", "To", ANY_DATE, spellings=("end",), width=10),
        Column("harvest", "Harvest", Number(most=1_000_000_000), spellings=("catch",)),
        Column("harvest_variance", "Its variance", Number(most=10**15)),
        replace(INSPECTED, kind=CATCH),
        Column("adipose_clips", "Adipose clips", FISH_COUNT, width=6),
        Column("heads_received", "Heads received", FISH_COUNT, width=6),
        Column("tags_detected", "Tags detected", FISH_COUNT, width=6),
        Column("tags_decoded", "Tags decoded", FISH_COUNT, width=6),
        Column("reported_recoveries", "Reported recoveries", FISH_COUNT, width=6),
        *FROM_PSC,
    ),
    rules=(AtMost("start_date", "end_date"),),
    checks=(checks.catch_counts, checks.strata),
)

OCCASION_TALLY = Form(
    slug="occasion-tally",
    title="Occasion tally",
    group=MARKING,
    about="An open-population study known only by its weekly summary.",
    model=models.OccasionTally,
    body=(
        replace(STAT_WEEK, fill=Fill("next")),
        Column("captured", "Captured", FISH_COUNT),
        Column("marked", "Already marked", FISH_COUNT),
        Column("losses", "Not released", FISH_COUNT, default=0),
        Column("recaptured_later", "Recaptured later", FISH_COUNT),
    ),
    rules=(AtMost("marked", "captured"), AtMost("losses", "captured"), RecapturedWereReleased()),
    checks=(checks.week_twice,),
)
