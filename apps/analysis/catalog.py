"""Every analysis, by its name in commands and the API."""

from functools import cache

from apps.estimators.results import Refusal

from .declaration import Analysis


@cache
def analyses() -> dict[str, Analysis]:
    # Imported here because analyses use one another's runs, and so come back to this module.
    from . import coded_wire, open_population, two_event

    areas = (two_event, open_population, coded_wire)
    return {analysis.slug: analysis for area in areas for analysis in area.ANALYSES}


def analysis_named(slug: str) -> Analysis:
    if slug not in analyses():
        known = ", ".join(analyses())
        raise Refusal("unknown_analysis", f"There is no analysis '{slug}'. Choose from {known}.")
    return analyses()[slug]
