from django.urls import path

from apps.projects.access import YEAR_PATH

from . import calculator, comparison, editor, rows

RUN_PATH = f"{YEAR_PATH}runs/<int:id>/"

urlpatterns = [
    path("calculator/", calculator.calculator, name="calculator"),
    path(f"{YEAR_PATH}runs/compare/", comparison.compare, name="compare-runs"),
    path(f"{RUN_PATH}rows/", rows.two_event_rows, name="two-event-rows"),
    path(f"{RUN_PATH}samples/", rows.composition_rows, name="composition-rows"),
    path(f"{RUN_PATH}pooling/", editor.editor, name="pooling-editor"),
    path(f"{RUN_PATH}pooling/use/", editor.use_pooling, name="use-pooling"),
]
