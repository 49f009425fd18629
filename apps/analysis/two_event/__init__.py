from ..declaration import Analysis
from . import composition, escapement, source, weir
from .settings import Settings, overrules

TWO_EVENT = Analysis(
    slug="two-event",
    title="Two-event escapement",
    settings=Settings,
    forms=source.FORMS,
    gather=source.gather,
    compute=escapement.compute,
    quantities=lambda result: {"escapement": result["quoted"]},
    depends=weir.depends,
    overrules=overrules,
)

WEIR_COUNT = Analysis(
    slug="weir-count",
    title="Weir count",
    settings=weir.Settings,
    forms=("passage",),
    gather=weir.gather_alone,
    compute=weir.compute,
    quantities=lambda result: {"escapement": result["quoted"]},
    depends=weir.depends_alone,
    admissible=lambda result: result["weir"]["held"],
    overrules=lambda settings: settings.weir_held is not None,
)

COMPOSITION = Analysis(
    slug="composition",
    title="Age, sex and length",
    settings=composition.Settings,
    forms=source.FORMS,
    gather=composition.gather,
    compute=composition.compute,
    quantities=composition.quantities,
    depends=composition.depends,
)

ANALYSES: tuple[Analysis, ...] = (TWO_EVENT, WEIR_COUNT, COMPOSITION)
