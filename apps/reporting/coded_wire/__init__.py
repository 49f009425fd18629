"""Smolt, harvest and the total run; the tag laboratory's forms; the catch map."""

from ..presenting import Area, Presenter
from . import fisheries, harvest, settings, smolt, spring, total_run

AREA = Area(
    presenters=(
        Presenter(
            "smolt", smolt.sections, ("tag-codes", "smolt-log"), smolt.methods, settings.SmoltForm
        ),
        Presenter(
            "harvest",
            harvest.sections,
            ("catch-sample", "marine-recoveries"),
            harvest.methods,
            settings.HarvestForm,
        ),
        Presenter(
            "run", total_run.sections, ("catch-sample",), total_run.methods, settings.LagForm
        ),
    ),
    year_links=(
        ("tagging", "Tagging", ("tag-codes", "smolt-log", "release", "heads")),
        ("catch-map", "Map", ("smolt-traps", "asl")),
    ),
    project_sections=lambda project: [*total_run.series(project), *fisheries.sections(project)],
    report_sections=spring.sections,
    weekly_sections=spring.progress,
)
