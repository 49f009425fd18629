from ..presenting import Area, Presenter
from . import composition, diagnostics, forms, methods, weir

AREA = Area(
    presenters=(
        Presenter(
            "two-event",
            diagnostics.sections,
            ("weir", "marking-tally", "inspection-tally", "mark-schedule"),
            methods.paragraphs,
            forms.TwoEventForm,
        ),
        Presenter("weir-count", weir.sections, ("passage",), weir.methods, forms.WeirCountForm),
        Presenter(
            "composition",
            composition.sections,
            ("weir", "asl"),
            composition.methods,
            forms.CompositionForm,
        ),
    ),
    tool_links=(("calculator", "Calculator"),),
)
