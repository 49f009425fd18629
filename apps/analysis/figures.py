"""The figure in use for a quantity: the approved run's, else a reported one, else the latest."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from django.db.models import Max

from apps.estimators.results import Json, Refusal
from apps.fielddata.models import ReportedEstimate
from apps.projects.models import ProjectYear

from .models import Run, Status
from .staleness import changes_since

Standing = Literal["approved", "reported", "provisional"]


@dataclass(frozen=True)
class Figure:
    year: ProjectYear
    quantity: str
    standing: Standing
    estimate: float
    se: float | None
    lower: float | None = None
    upper: float | None = None
    run: Run | None = None
    # Where a reported figure was published.
    source: str | None = None
    # True if the year has several reported figures for the quantity, so that none can be trusted.
    disputed: bool = False

    @property
    def label(self) -> str:
        return self.quantity.replace("_", " ").capitalize()

    @cached_property
    def stale(self) -> bool:
        return self.run is not None and bool(changes_since(self.run))

    def as_input(self) -> Json:
        """The figure and where it came from, for a later run to store and show."""
        if self.disputed:
            raise Refusal(
                "reported_twice",
                f"{self.year} has more than one reported {self.quantity}. Exclude all but one.",
            )
        return {
            "year": self.year.year,
            "quantity": self.quantity,
            "estimate": self.estimate,
            "se": self.se,
            "lower": self.lower,
            "upper": self.upper,
            "standing": self.standing,
            "run": self.run and self.run.pk,
            "source": self.source,
            "stale": self.stale,
        }

    def fingerprint(self) -> str:
        """For `Analysis.depends`. It also changes when the figure's own run goes stale."""
        run = self.run and self.run.pk
        return f"{self.standing} {run} {self.estimate!r} {self.se!r} {self.stale} {self.disputed}"


def current_runs(years: Sequence[ProjectYear]) -> list[Run]:
    """Each analysis's latest finished run and approved run in these years, newest first."""
    done = Run.objects.filter(project_year__in=years, status=Status.DONE)
    latest = done.order_by().values("project_year", "analysis").annotate(last=Max("pk"))
    wanted = done.filter(pk__in=latest.values("last")) | done.approved()
    return list(wanted.for_listing().defer("result"))


def in_use(years: Iterable[ProjectYear]) -> dict[int, dict[str, Figure]]:
    """The figures of these years, by project-year id and quantity, in a fixed number of queries."""
    by_id = {year.pk: year for year in years}
    found: dict[int, dict[str, Figure]] = defaultdict(dict)
    runs = current_runs(list(by_id.values()))

    def add(chosen: Iterable[Run], standing: Standing) -> None:
        for run in chosen:
            for e in run.estimates.all():
                year = by_id[run.project_year_id]
                figure = Figure(year, e.quantity, standing, e.estimate, e.se, e.lower, e.upper, run)
                found[year.pk].setdefault(e.quantity, figure)

    add((run for run in runs if run.approval), "approved")
    reported = defaultdict(list)
    for row in ReportedEstimate.objects.filter(
        project_year__in=by_id, deleted=False, excluded=False
    ).order_by("sequence"):
        reported[row.project_year_id, row.quantity].append(row)
    for (year_id, quantity), rows in reported.items():
        row = rows[-1]
        figure = Figure(
            by_id[year_id],
            quantity,
            "reported",
            row.estimate,
            row.se,
            source=row.source,
            disputed=len({(each.estimate, each.se) for each in rows}) > 1,
        )
        found[year_id].setdefault(quantity, figure)
    # A run whose approval was withdrawn was found wanting: it does not come back as provisional.
    add((run for run in runs if run.admissible and not run.approvals.all()), "provisional")
    return found


def figure(year: ProjectYear, quantity: str) -> Figure | None:
    return in_use([year])[year.pk].get(quantity)
