"""Which runs a document uses, how far each can be relied on, and their figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.utils import timezone

from apps.analysis.catalog import analysis_named
from apps.analysis.figures import Figure, Records
from apps.analysis.models import Run
from apps.analysis.open_population import series
from apps.fielddata.models import ReportedEstimate, Survey
from apps.projects.models import ProjectYear

from ..blocks import Cell, Link, Num, Paragraph, Table, number
from ..presenting import presenters
from .document import DRAFT, STALE, Notice, long_date

RATES = ("exploitation", "marine_survival")
# A composition publishes dozens of these, which its own tables give.
BY_GROUP = ("share_", "number_")


@dataclass(frozen=True)
class Used:
    """The run that stands for one analysis."""

    run: Run
    # The analysis's latest finished run, if that is another.
    later: Run | None
    # The approved run of another analysis that gives the same quantity.
    rival: Run | None
    # What has changed since it was made.
    changes: list[str]

    @property
    def title(self) -> str:
        return analysis_named(self.run.analysis).title

    @property
    def link(self) -> Link:
        return Link(f"Run {self.run.pk}", self.run.get_absolute_url())

    @property
    def final(self) -> bool:
        return bool(self.run.approval) and not self.changes

    @property
    def marks(self) -> tuple[str, ...]:
        marks = {
            DRAFT: not self.run.approval,
            "not admissible": not self.run.admissible,
            "withdrawn": not self.run.approval and self.run.approvals.all(),
            STALE: self.changes,
        }
        return tuple(mark for mark, applies in marks.items() if applies)

    @property
    def standing(self) -> str:
        return ", ".join((*["approved"] * bool(self.run.approval), *self.marks)).capitalize()

    @property
    def notices(self) -> list[Notice]:
        run, notices = self.run, []
        if not run.approval:
            notices.append(Notice("Draft.", self._why_a_draft()))
        if self.changes:
            changed = f"Changed since {run}: {', '.join(self.changes)}."
            notices.append(Notice("Stale.", f"{changed} These figures do not include that."))
        return notices

    def _why_a_draft(self) -> str:
        run = self.run
        text = f"No project leader has approved {run}."
        if approvals := list(run.approvals.all()):
            text = f"The approval of {run} was withdrawn: “{approvals[-1].withdrawn_reason}”"
        if not run.admissible:
            text += " It is not admissible, so its figures should not be used."
        if self.rival:
            text += f" It is here for comparison only; the approved figure is that of {self.rival}."
        return text

    @property
    def approved(self) -> list[Paragraph]:
        if not (approval := self.run.approval):
            return []
        day = long_date(timezone.localdate(approval.at))
        text = f"Run {self.run.pk}, approved by {approval.by} on {day}"
        text += f": “{approval.note}”" if approval.note else "."
        if self.later:
            text += f" The later {self.later} has not been approved and is not used."
        return [Paragraph(text, "note")]


def runs_used(year: ProjectYear, records: Records) -> list[Used]:
    """The approved run of each analysis, else its latest."""
    current = records.runs(year)
    approved = {e.quantity: run for run in current if run.approval for e in run.estimates.all()}
    chosen = []
    for analysis in presenters():
        if own := [run for run in current if run.analysis == analysis]:
            chosen.append((next((each for each in own if each.approval), own[0]), own[0]))
    # The listing leaves the results behind; this reads them all at once.
    stored = Run.objects.only("result").in_bulk([run.pk for run, _ in chosen])
    used = []
    for run, latest in chosen:
        run.result = stored[run.pk].result
        # From the result, since a run that is not admissible publishes nothing.
        quantities = analysis_named(run.analysis).quantities(run.result or {})
        rival = next((approved[q] for q in quantities if approved.get(q, run) != run), None)
        used.append(Used(run, latest if latest != run else None, rival, records.changes_since(run)))
    return used


def _row(quantity: str, estimate: float, se: float | None, *limits: float | None) -> list[Cell]:
    rate = quantity in RATES
    places = 2 if quantity.endswith("factor") else int(rate)
    return [
        quantity.replace("_", " ").capitalize(),
        *(Num(value, places, rate) for value in (estimate, se)),
        Num(se / estimate if se is not None and estimate else None, 1, percent=True),
        *(Num(value, places, rate) for value in limits),
    ]


def estimates(year: ProjectYear, used: Sequence[Used], in_use: Mapping[str, Figure]) -> Table:
    """Every figure of the year. One that another outranks says so."""
    rows: list[list[Cell]] = []
    for each in used:
        for e in each.run.estimates.all():
            if not e.quantity.startswith(BY_GROUP):
                figure = in_use.get(e.quantity)
                level = each.run.settings["level"] if e.lower is not None else None
                rows.append(
                    [
                        *_row(e.quantity, e.estimate, e.se, e.lower, e.upper),
                        Num(level, 1 if level and round(level * 1000) % 10 else 0, percent=True),
                        each.standing + _outranked(not figure or figure.run != each.run),
                        each.link,
                    ]
                )
    for row in ReportedEstimate.usable(year):
        figure = in_use.get(row.quantity)
        standing = "Reported more than once" if figure and figure.disputed else "Reported"
        cells = _row(row.quantity, row.estimate, row.se, None, None, None)
        rows.append([*cells, standing + _outranked(not figure or bool(figure.run)), row.source])
    order = list(dict.fromkeys(str(row[0]) for row in rows))
    note = (
        "The figure in use is the approved one, else one reported from elsewhere, else the latest."
    )
    return Table(
        "Estimates",
        ["Quantity", "Estimate", "SE", "CV", "Lower", "Upper", "Level", "Standing", "Source"],
        sorted(rows, key=lambda row: order.index(str(row[0]))),
        note=note if any(str(row[7]).endswith(_outranked(True)) for row in rows) else "",
    )


def _outranked(outranked: bool) -> str:
    return "; not in use" * outranked


def against_goal(year: ProjectYear, in_use: Mapping[str, Figure]) -> list[Paragraph]:
    goal = year.project.goals.filter(first_year__lte=year.year).last()
    if goal is None:
        return []
    text = f"The escapement goal is {goal}{f' ({goal.source})' if goal.source else ''}."
    surveys = list(Survey.usable(year))
    count, _ = series.Record(year, None, in_use.get("peak_count"), surveys).peak() or (None, None)
    figure = in_use.get("escapement") or in_use.get("predicted_escapement")
    if figure and figure.disputed:
        figure = None
    if found := series.against_goal(vars(goal), vars(figure) if figure else None, count):
        what = f"peak count, {number(count)},"
        if figure and goal.unit == goal.Unit.FISH:
            standing = DRAFT if figure.standing == "provisional" else figure.standing
            standing += f" but {STALE}" * figure.stale
            what = f"{standing} {figure.label.lower()}, {number(figure.estimate)},"
        text += f" The {what} is {found['position']} it"
        text += ", but its interval reaches across a bound." if found["uncertain"] else "."
    return [Paragraph(text)]
