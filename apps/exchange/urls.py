from django.urls import path

from apps.projects.access import YEAR_PATH

from . import views

urlpatterns = [
    path(f"{YEAR_PATH}import/", views.import_page, name="import"),
    path(f"{YEAR_PATH}forms/<slug:form>/export.csv", views.export_form, name="export-form"),
]
