from ..presenting import Area, Presenter
from . import expansion, jolly_seber, season
from .run_forms import ExpansionForm, JollySeberForm

AREA = Area(
    presenters=(
        Presenter(
            "jolly-seber",
            jolly_seber.sections,
            ("capture", "capture-histories", "occasion-tally"),
            jolly_seber.methods,
            JollySeberForm,
            not_with=("weir", "marking-tally"),
        ),
        Presenter("expansion", expansion.sections, ("surveys",), expansion.methods, ExpansionForm),
    ),
    year_links=(("season", "In season", ()),),
    project_links=(("goals", "Goals"),),
    tool_links=(("planning", "Planning"),),
    project_sections=expansion.project_sections,
    report_sections=season.report_sections,
    weekly_sections=season.weekly_sections,
)
